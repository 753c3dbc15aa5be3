// What someone who runs ssmar each night relies on.
#include <fstream>
#include <sstream>

#include "tests/tools/sandbox.h"

namespace ssmar::tools {
namespace {

class Backup : public Sandbox {
 protected:
  std::string files_in(const std::string& archive) {
    return sh("ssmar list --json " + archive + R"( | jq -j 'select(.type == "file").name + " "')");
  }
};

TEST_F(Backup, APipeThatTmpdirCannotHoldIsKeptBesideTheDestination) {
  write_noise("big", std::size_t{12} << 20);
  sh("mkdir d; cp big d; pack --snapshot d a; rm d/big; echo 1 > d/f; pack --snapshot d a\n"
     "mkdir -p out/d; echo mine > out/d/big; cat a | TMPDIR=/absent ssmar unpack --force - out");
  EXPECT_EQ(sh("cat out/d/big out/d/f; ls -A out"), "mine\n1\nd\n");
}

TEST_F(Backup, APipeNeverDeletesAFileThatALaterMemberHides) {
  craft_archive("a", {{"d/f"}, {"d"}});
  expect_exit(4, "mkdir -p out/d; echo mine > out/d/f; cat a | ssmar unpack --force - out", {"from a file"});
  sh("test -e out/d/f");
}

TEST_F(Backup, ForceReplacesAFileByAFolderThatIsNewerThanItsContent) {
  sh("mkdir -p d/sub out; echo 1 > d/sub/f; pack --snapshot d a; touch -d 2001-01-01 d d/sub; pack "
     "--snapshot d a\n"
     "touch out/d; ssmar unpack --force a out");
  expect_same_tree("d", "out/d");
}

TEST_F(Backup, ARestoredMemberHasTheStoredAclAndNoOther) {
  make_tree();
  if (run("setfacl -m u:1234:r dir/b.log").status != 0) GTEST_SKIP() << "the file system has no ACLs";
  sh("mkfifo dir/fifo; getfacl -R dir | sort > before; pack dir a\n"
     "mkdir fresh; setfacl -d -m u:4321:rwx fresh; ssmar unpack a fresh; (cd fresh; getfacl -R dir | sort) | "
     "diff - before\n"
     "setfacl -R -m u:4321:rwx,d:u:4321:rwx dir; ssmar unpack --force a .; getfacl -R dir | sort | diff - "
     "before\n"
     "rm -r fresh/dir; ssmar unpack --no-same-permissions a fresh");
  EXPECT_EQ(sh("getfacl -R --skip-base fresh/dir"), "");
}

TEST_F(Backup, AnotherFolderOfTheSameNameIsRefused) {
  sh("mkdir -p one/data two/data; touch one/data/{f,g} two/data/h; pack --snapshot one/data a; cp a before");
  expect_exit(1, "pack --snapshot two/data a", {"/one/data", "/two/data", "2 files", "--force"});
  sh("cmp a before; pack --append two/data before; ssmar repack -f --keep 1 a a");
  expect_exit(1, "rm -r one; pack --snapshot two/data a", {"2 files"});
  sh("pack --snapshot --force two/data a");
  EXPECT_EQ(files_in("a"), "data/h ");
}

TEST_F(Backup, TheCurrentFolderFromElsewhereIsRefused) {
  sh("mkdir one two; touch one/f two/g beside; (cd one; pack --snapshot . ../beside ../a)");
  expect_exit(1, "cd two; pack --snapshot . ../beside ../a", {"/one", "/two", "1 file"});
}

TEST_F(Backup, AMountPointWithoutItsDiskIsRefused) {
  if (!can_mount()) GTEST_SKIP() << "nothing can be mounted here";
  for (const std::string mount : {"mount -t tmpfs none d", "mount --bind real d"}) {
    sh("rm -rf a listed real d; mkdir real d; touch other; in_own_mounts '" + mount +
       "; touch d/f; ssmar pack --snapshot d a; find d other -type f | ssmar pack --snapshot --files-from - "
       "listed'");
    expect_exit(1, "pack --snapshot d a", {"on the file system at", "1 file"});
    expect_exit(1, "find d other -type f | pack --snapshot --files-from - listed",
                {"on the file system at", "1 file"});
  }
}

TEST_F(Backup, WithoutARecordedPlaceAnOlderFolderIsRefused) {
  sh("mkdir -p one/data two/data; touch one/data/f; touch -d 2001-01-01 two/data; pack one/data a");
  expect_exit(1, "pack --snapshot two/data a", {"older", "1 file"});
  sh("rm one/data/f; pack --snapshot one/data a");
}

TEST_F(Backup, AFolderIsFollowedWhenItIsMovedEmptiedOrMadeAnew) {
  sh("mkdir -p one/data; touch one/data/{f,g}; pack --snapshot one/data a\n"
     "mv one two; pack --snapshot two/data a; rm two/data/*; touch two/data/h; pack --snapshot two/data a\n"
     "cp -r two three; touch three/data/i; pack --snapshot three/data a\n"
     "rm three/data/*; touch three/data/j");
  expect_exit(1, "mkdir -p four/data; pack --snapshot four/data a", {"/three/data"});
  sh("rm -r three; mkdir -p three/data; pack --snapshot three/data a");
  EXPECT_EQ(sh("ssmar list a"), "data\n");
}

TEST_F(Backup, WhatIsNowExcludedIsGone) {
  make_tree();
  sh("pack --snapshot dir a; pack --snapshot --exclude sub --exclude \"$PWD/dir/*.log\" dir a");
  EXPECT_EQ(sh("ssmar list a"), "dir\ndir/a.txt\ndir/empty\n");
}

TEST_F(Backup, WhatAListLacksIsGoneOnlyIfTheDiskLacksItToo) {
  for (const std::string top : {".", "$PWD"}) {
    sh("rm -rf a w else; mkdir -p w/{d,e} else; touch w/{top,d/f,d/g,d/unlisted,e/h} else/{path,listed}\n"
       "pack --append else/path a; echo 1 | pack --append --name stream - a; echo listed | pack --append -C "
       "else --files-from - a\n"
       "cd w; night() { find " +
       top +
       " -type f \"$@\" | pack --snapshot --files-from - ../a; }\n"
       "night; rm -r top d/g e; night ! -name unlisted");
    EXPECT_EQ(sh("ssmar list a | sed 's,.*/,,' | sort | xargs"), "f listed path stream unlisted\n") << top;
  }
}

TEST_F(Backup, AListCanFollowAPlainPack) {
  sh("mkdir d else; touch d/{f,g} else/other; pack d else/other a; rm d/g; find d -type f | pack --snapshot "
     "--files-from - a");
  EXPECT_EQ(files_in("a"), "d/f other ");
}

TEST_F(Backup, AnArchiveInsideItsSourceMakesNoGenerationOnAnIdleRun) {
  for (const std::string options : {"", "--recovery 5"}) {
    sh("rm -rf d; mkdir -p d/sub; night() { sleep .02; pack --snapshot " + options +
       " d d/sub/a; }\n"
       "night; night; night; echo 1 > d/f; night; night; night");
    EXPECT_EQ(sh("ssmar history --json d/sub/a | wc -l"), "2\n") << options;
  }
}

TEST_F(Backup, AnArchiveThatWasCutBackIsNotWrittenTo) {
  sh("echo 1 > f; pack --snapshot f whole; cp whole first; echo 22 > f; pack --snapshot f whole; echo 333 > "
     "f");
  for (const std::size_t size : {size_of("first"), size_of("first") + 40, size_of("whole") - 1}) {
    sh("head -c " + std::to_string(size) + " whole > a; cp a before");
    for (const std::string command :
         {"pack --snapshot f a", "pack --append --force --recovery 5 f a", "ssmar repack -f a a"})
      expect_exit(3, command, {"cut short", "ssmar repack --force --as-of 1 a a"});
    EXPECT_EQ(sh("cmp a before; ssmar repack --force --as-of 1 a a; pack --snapshot f a; ssmar cat --as-of 1 "
                 "a f; ssmar cat a f"),
              "1\n333\n");
  }
  expect_exit(3, "truncate -s 50 a; pack --append f a", {"cut short", "--salvage"});
}

TEST_F(Backup, ANameThatIsGoneIsToldWithItsLastGeneration) {
  sh("mkdir -p d/sub; for n in 1 2; do echo $n > d/sub/g; pack --snapshot d a; done; rm -r d/sub; pack "
     "--snapshot d a");
  for (const std::string command :
       {"ssmar cat a d/sub/g", "ssmar cat a 'd/*/g'", "ssmar unpack --only d/sub a out",
        "cat a | ssmar cat - d/sub/g", "cat a | ssmar unpack --only d/sub/g - out"})
    expect_exit(1, command, {"--as-of 2"});
  expect_exit(1, "test ! -e out; ssmar cat a never", {"ssmar list"});
}

TEST_F(Backup, ExclusionsComeFromAFileOfAnyForm) {
  make_tree();
  sh(R"(printf '*.log\r\n\r\nsub\r\n' | iconv -t UTF-16 > list; pack --exclude-from list dir a
        printf '*.log\0sub' | pack --null --exclude-from - dir b)");
  EXPECT_EQ(files_in("a") + files_in("b"), "dir/a.txt dir/a.txt ");
  expect_exit(1, "pack --exclude-from absent dir c", {"absent"});
}

TEST_F(Backup, OfACacheOnlyItsTagIsKept) {
  sh("mkdir -p d/{cache/sub,fake}; touch d/{cache,cache/sub,fake}/f; echo Signature: none > "
     "d/fake/CACHEDIR.TAG\n"
     "echo Signature: 8a477f597d28d172789f06886806bc55 > d/cache/CACHEDIR.TAG; pack --snapshot d a; pack "
     "--snapshot --exclude-caches d a");
  EXPECT_EQ(files_in("a"), "d/cache/CACHEDIR.TAG d/fake/CACHEDIR.TAG d/fake/f ");
}

TEST_F(Backup, OneFileSystemLeavesAMountPointEmpty) {
  if (!can_mount()) GTEST_SKIP() << "nothing can be mounted here";
  sh("mkdir -p d/m; touch d/f; in_own_mounts 'mount -t tmpfs none d/m; touch d/m/g; pack --one-file-system d "
     "a; pack --one-file-system d/m b'");
  EXPECT_EQ(sh("ssmar list a; ssmar list b"), "d\nd/f\nd/m\nm\nm/g\n");
}

TEST_F(Backup, RecipientsComeFromAFile) {
  sh("for n in 1 2; do age-keygen -o key$n; echo '# a comment' >> list; age-keygen -y key$n >> list; done\n"
     "echo 1 > f; pack --recipients-file list f a; ssmar cat --identity key1 a f; ssmar cat --identity key2 "
     "a f; : > empty");
  expect_exit(1, "pack --recipients-file key1 f b", {"secret key"});
  expect_exit(1, "pack --recipients-file empty f b", {"not a list of public keys"});
}

TEST_F(Backup, ACommandThatFailsAddsNothing) {
  sh("echo 1 > f; pack --snapshot --from-command 'echo whole' --name dump f a; cp a before; echo 2 > f");
  for (const std::string command : {"seq 100000; exit 7", "echo half; kill -9 $$",
                                    "echo half; exec >&-; sleep .1; false", "no-such-program"}) {
    const std::string start = "pack --block-size 4K --from-command '" + command + "' --name dump ";
    for (const std::string where : {"--snapshot f a", "--force a", "new"})
      expect_exit(1, start + where, {"the command failed"});
  }
  EXPECT_EQ(sh("cmp a before; test ! -e new; ssmar cat a dump"), "whole\n");
  expect_exit(2, "pack --from-command true new", {"--name"});
}

// The script and the ways back are the page's. Its server listens on a socket in the sandbox alone.
TEST_F(Backup, TheNightlyPageWorksWithPostgresql) {
  become_ordinary_user();
  write_file("page",
             (std::ostringstream() << std::ifstream(SSMAR_SOURCE_ROOT "/docs/nightly.md").rdbuf()).str());
  EXPECT_EQ(
      sh(R"sh(PATH=$PATH:$(echo /usr/lib/postgresql/*/bin | tr ' ' :); export PGHOST=$PWD PGDATA=$PWD/database
      block() { awk -v n=$1 '/^```/ { inside = !inside; count += inside; next } inside && count == n' page |
                sed -E "s,/(etc|srv|var|usr/local)/,$PWD&,g"; }
      mkdir -p etc srv/www var/backups usr/local/bin; echo first > srv/www/index.html
      initdb -N -A trust > log; trap 'pg_ctl stop -m immediate >> log' EXIT
      pg_ctl start -l log -o "-c listen_addresses= -k $PWD -F" >> log
      createdb shop; psql -qc "create table orders as select generate_series(1, 500) as id" shop
      eval "$(block 1)"; block 2 > usr/local/bin/nightly-backup; chmod +x usr/local/bin/nightly-backup
      $(block 3 | sed -n 's/^ExecStart=//p')
      echo second > srv/www/index.html; sh -c "$(block 5 | tail -n 1 | cut -d ' ' -f 7-)"
      psql -qc 'alter database shop rename to away' postgres; cp var/backups/nightly.ssmar before
      usr/local/bin/nightly-backup && exit 1; cmp before var/backups/nightly.ssmar
      eval "$(block 6)" > shown; cat restored/www/index.html; psql -Atc 'select count(*) from orders' restored)sh"),
      "second\n500\n");
}

TEST_F(Backup, RepackTakesAFullPathOrRefusesIt) {
  sh("mkdir -p real/d; ln -s real link; touch real/d/{f,secret,x.key}; pack --snapshot real/d a; pack real/d "
     "plain");
  for (const std::string path : {"real", "link"}) {
    sh("top=$PWD/" + path + R"(; ssmar repack -f --exclude $top/d/secret --exclude "$top/d/*.key" a b)");
    EXPECT_EQ(files_in("b"), "d/f ");
  }
  expect_exit(1, "ssmar repack --exclude $PWD/real/d/secret plain c", {"full path"});
  expect_exit(0, "test ! -e c; ssmar repack --exclude $PWD/real/d/secret --exclude '*.tmp' b c",
              {"secret' matches no member", "'*.tmp' matches no member"});
}

}  // namespace
}  // namespace ssmar::tools
