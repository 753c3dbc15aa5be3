#include "tests/tools/sandbox.h"

namespace ssmar::tools {
namespace {

class Encrypted : public Sandbox {
 protected:
  void SetUp() override {
    Sandbox::SetUp();
    make_tree();
    sh("echo word > pw; echo other > pw2; for key in key key2; do age-keygen -o $key 2>&1; age-keygen -y "
       "$key > $key.pub; done");
  }

  // Runs the command on a terminal of its own, answers each prompt, and returns all that was shown and the
  // status.
  std::string on_terminal(const std::string& command, const std::string& answers) {
    write_file("terminal.py", R"py(
import os, pty, sys
child, terminal = pty.fork()
if child == 0:
    os.execvp("bash", ["bash", "-c", sys.argv[1]])
shown, answers = b"", sys.argv[2:]
try:
    while chunk := os.read(terminal, 1000):
        shown += chunk
        if shown.endswith(b": ") and answers:
            os.write(terminal, answers.pop(0).encode() + b"\n")
except OSError:
    pass
print(shown.decode().replace("\r\n", "|") + str(os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])), end="")
)py");
    return sh("timeout 60 python3 terminal.py '" + command + "' " + answers);
  }
};

TEST_F(Encrypted, AsksTwiceWithoutEchoAndOnceToOpen) {
  EXPECT_EQ(on_terminal("ssmar pack -q --encrypt dir a", "word word"),
            "Password for the new archive: |The password again: |0");
  EXPECT_EQ(on_terminal("ssmar unpack -q a out", "word"), "Password: |0");
  expect_same_tree("dir", "out/dir");
  EXPECT_EQ(on_terminal("ssmar pack -q --append --encrypt pw2 a", "word"), "Password: |0");
  EXPECT_EQ(sh("ssmar cat --password-file pw a pw2"), "other\n");
  EXPECT_TRUE(on_terminal("ssmar pack -q --encrypt dir b", "word ward").ends_with("differ|1"));
  EXPECT_EQ(on_terminal("ssmar verify -q --quick a; test ! -e b", ""), "0");
}

TEST_F(Encrypted, SaysWhatIsWrongWithTheKey) {
  sh("pack --password-file pw dir a; pack --recipient $(cat key.pub) dir b; pack dir plain; : > empty");
  expect_exit(1, "ssmar list --password-file pw2 a", {"a: the password is wrong"});
  expect_exit(1, "ssmar verify --identity key2 b", {"the key is wrong"});
  expect_exit(1, "setsid -w ssmar unpack a out", {"needs its password", "--password-file"});
  expect_exit(1, "setsid -w ssmar pack --encrypt dir c", {"no terminal"});
  expect_exit(1, "ssmar list --password-file pw b", {"--identity"});
  expect_exit(1, "pack --append --recipient $(cat key.pub) pw b", {"--identity"});
  expect_exit(1, "ssmar list --identity key plain", {"not encrypted"});
  expect_exit(1, "pack --append --encrypt pw plain", {"not encrypted"});
  expect_exit(1, "pack --password-file empty dir c", {"first line is empty"});
  expect_exit(1, "ssmar list --identity key.pub b", {"not a key file"});
  expect_exit(2, "pack --recipient $(cat key.pub)q dir c", {"mistyped"});
  expect_exit(2, "echo word | pack --password-file /dev/stdin - c", {"only once"});
  EXPECT_EQ(run("pack --recipient $(tail -n 1 key) dir c").err.find("AGE-SECRET"), std::string::npos);
  sh("test ! -e c");
}

TEST_F(Encrypted, TakesTheFirstLineHoweverItWasSaved) {
  sh(R"sh(pack --password-file pw dir a
          for saved in 'word' 'word\r\n' 'word\rmore' 'word\nmore\n' '\xef\xbb\xbfword\n' '\xff\xfew\0o\0r\0d\0\r\0\n\0'; do
            printf "$saved" | ssmar list --password-file - a
          done
          pack --identity key dir b; ssmar list --identity <(sed 's/$/\r/' key2 key) b)sh");
  expect_exit(1, "ssmar list --password-file <(echo 'word ') a", {"wrong"});
}

TEST_F(Encrypted, WorksInEveryCommand) {
  sh(R"sh(to="--recipient $(cat key.pub) --recipient $(cat key2.pub)"
          pack $to dir - | ssmar unpack -q --identity key2 - piped
          tar -I 'ssmar filter --password-file pw' -cf t dir; mkdir tarred; tar -I 'ssmar filter --password-file pw' -xf t -C tarred
          diff -r dir tarred/dir
          for i in 1 2; do pack $to --block-size 1K --shard $i/2 dir part$i; done
          ssmar merge -q --identity key part1 part2 a; ssmar verify -q --identity key2 a --against dir
          ssmar convert -q --identity key a a.tar; ssmar convert -q --password-file pw a.tar b.ssmar
          ssmar verify -q --password-file pw b.ssmar --against dir
          for round in 1 2; do date +%N > dir/now; pack --snapshot --identity key --recovery 5 dir s; done
          test $(ssmar history --identity key --json s | wc -l) = 2
          ssmar info --identity key s | grep Encryption
          for archive in t part1 a b.ssmar s; do ssmar verify --quick --json $archive | grep '"locked":true'; done
          if grep -l a.txt t part1 part2 a b.ssmar s; then exit 1; fi; rm dir/now)sh");
  sh("diff -r dir piped/dir; cp s sound");
  flip_byte("s", 60);
  expect_exit(3, "ssmar verify --quick s", {"can be repaired"});
  sh("ssmar repair -q s mended; cmp mended sound");
}

TEST_F(Encrypted, RepackAddsChangesAndRemovesIt) {
  sh(R"sh(pack dir a; ssmar repack -qf --new-password-file pw a a
          ssmar repack -qf --password-file pw --new-password-file pw2 --recipient $(cat key.pub) a a
          ssmar verify -q --password-file pw2 a --against dir)sh");
  expect_exit(1, "ssmar list --password-file pw a", {"wrong"});
  expect_exit(2, "ssmar repack -f --identity key a a", {"in the clear"});
  expect_exit(0, "ssmar repack --identity key a b", {"b is not encrypted"});
  sh("ssmar verify -q b --against dir");
}

TEST_F(Encrypted, AnAppendThatIsKilledLeavesTheArchiveWhole) {
  sh("pack --identity key dir first");
  int call = 0;
  do {
    run("cp first a; " + fault("pwrite fsync ftruncate", ++call, "kill -9 $PPID") +
        "ssmar pack -q --append --identity key pw a");
    sh("ssmar verify -q --identity key a; pack --append --identity key pw a; ssmar cat --identity key a pw | "
       "cmp - pw");
  } while (fault_happened());
  EXPECT_GT(call, 6);
}

}  // namespace
}  // namespace ssmar::tools
