#include "tests/tools/sandbox.h"

namespace ssmar::tools {
namespace {

using Pipes = Sandbox;
using Cat = Sandbox;
using Filter = Sandbox;

TEST_F(Pipes, EveryReadingCommandTakesOne) {
  make_tree();
  sh("pack dir - | tee a | ssmar unpack - out; cat a | ssmar verify -; cat a | ssmar verify - --against dir");
  expect_same_tree("dir", "out/dir");
  EXPECT_EQ(sh("cat a | ssmar list -l -; cat a | ssmar info -"), sh("ssmar list -l a; ssmar info a"));
  EXPECT_EQ(sh("cat a | ssmar cat - dir/a.txt"), "alpha\n");
}

TEST_F(Pipes, StandardInputIsStoredUnderItsName) {
  EXPECT_EQ(sh("seq 9999 | pack --block-size 4K --name db/dump.sql - a; ssmar list a\n"
               "cat a | ssmar unpack - out; seq 9999 | cmp - out/db/dump.sql"),
            "db/dump.sql\n");
  expect_exit(2, "pack --name ../x - b", {"--name"});
}

TEST_F(Pipes, MemoryDoesNotGrowWithTheStream) {
  EXPECT_EQ(
      sh("ulimit -d 100000; head -c 400M /dev/zero | pack --block-size 1M - - | ssmar filter -d | wc -c"),
      "419430400\n");
  EXPECT_EQ(sh("ulimit -d 150000; head -c 1200M /dev/zero | ssmar filter --block-size 1M | tee a | ssmar "
               "filter -d | wc -c"),
            "1258291200\n");
  EXPECT_LT(size_of("a"), 5000U);
}

TEST_F(Pipes, APathThatStandsForADescriptorMeansItsContent) {
  EXPECT_EQ(sh("pack --name numbers <(seq 3) a; ssmar cat a numbers"), "1\n2\n3\n");
  EXPECT_EQ(sh("echo piped | pack /dev/stdin b; ssmar cat b stdin"), "piped\n");
  EXPECT_EQ(sh("echo file > f; pack /dev/fd/5 c 5< f; ssmar cat c stdin; pack f <(echo one) <(echo two) d; "
               "ssmar cat d '*' | sort"),
            "file\nfile\none\ntwo\n");
  EXPECT_EQ(sh("mkfifo p; echo fed > p & pack --name n p e; ssmar cat e n; pack p g; ssmar list --json g | "
               "jq -r .type"),
            "fed\nfifo\n");
  expect_exit(2, "pack --name n <(echo 1) <(echo 2) h", {"--name is for one stream"});
}

TEST_F(Pipes, AnArchiveNeverMeetsATerminal) {
  sh("echo x > file");
  for (const std::string command : {"pack --force file -", "pack file /dev/tty", "filter < file", "list -"}) {
    const Outcome outcome = run("script -qec 'ssmar " + command + "' /dev/null");
    EXPECT_EQ(outcome.status, 2) << command;
    EXPECT_NE(outcome.out.find("a terminal"), std::string::npos) << outcome.out;
  }
}

TEST_F(Pipes, AFifoOrDeviceIsWrittenToAndNotReplaced) {
  EXPECT_EQ(sh("echo x > file; mkfifo fifo; ssmar list fifo & pack --force file fifo; wait $!; test -p fifo"),
            "file\n");
}

TEST_F(Pipes, AReaderThatGoesAwayEndsUsQuietly) {
  sh("mkdir dir; (cd dir; seq -f %0200.0f 2000 | xargs touch); seq 300000 > dir/long; pack dir a");
  for (const std::string start : {"", "trap '' PIPE; "}) {
    for (const std::string command : {"list a", "cat a dir/long", "pack --codec store dir -"}) {
      const Outcome outcome = run((start + "ssmar ").append(command).append(" | head -c 1"));
      EXPECT_EQ(outcome.status, start.empty() ? 141 : 1) << command;
      EXPECT_EQ(outcome.err, "") << command;
    }
  }
}

TEST_F(Cat, PrintsMembersInTheOrderAsked) {
  make_tree();
  sh("ln dir/a.txt 'dir/h[1]'; pack dir a");
  EXPECT_EQ(sh("ssmar cat a dir/sub/c.txt ./dir/a.txt 'dir/h[1]' dir/sub/c.txt"),
            "gamma\nalpha\nalpha\ngamma\n");
  EXPECT_EQ(sh("ssmar cat a '*.txt'"), "alpha\ngamma\n");
}

TEST_F(Cat, PrintsNothingIfAMemberIsMissingOrNoFile) {
  make_tree();
  sh("pack dir a");
  expect_exit(1, "ssmar cat a dir/a.txt dir/z > out", {"no member matches 'dir/z'"});
  EXPECT_EQ(size_of("out"), 0U);
  expect_exit(1, "ssmar cat a dir/sub", {"is a folder"});
  expect_exit(1, "ssmar cat a dir/sub/link", {"symbolic link to ../a.txt"});
  expect_exit(1, "cat a | ssmar cat - dir/z", {"no member matches"});
}

TEST_F(Filter, GivesBackWhatItWasGivenAndSaysNothing) {
  write_noise("noise", 70'000);
  EXPECT_EQ(run("seq 999 > text; : > empty; for f in noise text empty; do\n"
                "ssmar filter < $f | ssmar filter -d | cmp - $f; done; echo done >&2")
                .err,
            "done\n");
}

TEST_F(Filter, ServesTarAndItsTextReachesTheTextCodec) {
  sh("mkdir dir out; split -b 2000 " SSMAR_SOURCE_ROOT
     "/LICENSE dir/part-\n"
     "tar -I 'ssmar filter --level fast' --posix -cf a dir; tar -I 'ssmar filter --level fast' -xf a -C out");
  expect_same_tree("dir", "out/dir");
  EXPECT_EQ(sh("ssmar list --json a | jq -r .codec"), "mix\n");
}

// The stanza is the guide's. With `mail`, logrotate has to read an old log again.
TEST_F(Filter, ServesLogrotate) {
  sh(R"sh(printf '#!/bin/sh\ncat >> %s/mailed\n' "$PWD" > mailer; chmod +x mailer
        { printf '%s\n' "$PWD/app.log {" 'rotate 1' 'mail root'
          sed -n '/^compress$/,/^```/p' )sh" SSMAR_SOURCE_ROOT
     R"sh(/docs/guide.md | sed "\$d; s|/usr/bin|$(dirname "$(command -v ssmar)")|"
          echo '}'; } > config
        for day in 1 2; do seq $day 999 > app.log; logrotate --force --mail "$PWD/mailer" --state state config; done
        ssmar filter -d < app.log.1.ssmar | cmp - <(seq 2 999); cmp mailed <(seq 999))sh");
}

TEST_F(Filter, AcceptsTheZerosThatTarPadsAPipeWith) {
  sh("echo a > f; tar -I 'ssmar filter' -cf /dev/stdout f | cat > padded; tar -I 'ssmar filter' -tf padded\n"
     "cat padded | ssmar filter -d | tar -t");
  expect_exit(3, "echo x >> padded; ssmar filter -d < padded", {"stray bytes"});
}

TEST_F(Filter, DoesNotRunSeveralFilesTogether) {
  make_tree();
  expect_exit(1, "pack dir a; ssmar filter -d < a", {"more than one file"});
}

}  // namespace
}  // namespace ssmar::tools
