// Status 0 means that all is there, as it was, and open to no more people than before.
#include <cerrno>

#include "tests/tools/sandbox.h"

namespace ssmar::tools {
namespace {

class Trust : public Sandbox {
 protected:
  bool has_acls() {
    return run("touch probe; setfacl -m u:daemon:r probe; setfattr -n user.a -v 1 probe; rm probe").status ==
           0;
  }
};

TEST_F(Trust, AnAppendStoresAgainWhatIsDamagedAndNamesWhatItCannot) {
  sh("mkdir dir; seq 5000 > dir/f; echo gone > dir/g; pack dir a; rm dir/g");
  flip_byte("a", 3000);
  expect_exit(4, "ssmar pack --append dir a", {"block 1 is damaged", "dir/g: it is damaged in the archive"});
  sh("ssmar cat a dir/f | cmp - dir/f");
}

TEST_F(Trust, MergeSeesAFileThatChangedBetweenShards) {
  sh("seq 50000 > f; part() { pack --reproducible --block-size 64K --shard $1/2 f p$1; }; part 1\n"
     "printf X | dd of=f bs=1 seek=70000 conv=notrunc; part 2");
  expect_exit(1, "ssmar merge p1 p2 a", {"a file changed"});
  sh("test ! -e a");
}

TEST_F(Trust, FirstAppendsAtOnceLoseNothing) {
  for (const std::string force : {"", "-f"}) {
    EXPECT_EQ(sh("force=" + force + R"sh(; rm -f a; mkfifo p
                 pack $force --append --name one - a < p & exec 3> p; sleep .3
                 (exec 3>&-; echo 2 | pack $force --append --name two - a) & sleep .3; echo 1 >&3; exec 3>&-
                 wait; rm p; ssmar cat a one two; ls -A)sh"),
              "1\n2\na\n");
  }
}

TEST_F(Trust, AReplacedArchiveKeepsItsAclAndTakesOnNoOther) {
  if (!has_acls()) GTEST_SKIP() << "the file system has no ACLs";
  sh("seq 9 > f; pack --recovery 5 f a; chmod 600 a; setfacl -m u:daemon:rw a; getfacl -c a > before; seq 10 "
     "> f\n"
     "pack --append f a; getfacl -c a | diff - before; pack -f f a; getfacl -c a | diff - before\n"
     "mkdir shared; pack f shared/a; setfacl -m d:u:daemon:rw shared; pack -f f shared/a; test -z "
     "\"$(getfacl -s shared/a)\"");
}

TEST_F(Trust, AnArchiveWhoseModeCannotBeKeptIsNotReplaced) {
  sh("echo 1 > f; pack f a; chmod 640 a; cp a before; echo 2 > f");
  expect_exit(1, always_failing("fchmod", EPERM) + "ssmar pack -f f a", {"cannot keep the mode of a"});
  sh("cmp a before");
}

TEST_F(Trust, ParentsMadeForAChosenMemberGetTheirStoredMode) {
  EXPECT_EQ(sh("mkdir -p d/e; touch d/e/f; chmod 710 d; chmod 500 d/e; pack d a; ssmar convert a a.tar; "
               "ssmar convert a.tar b.ssmar\n"
               "ssmar unpack --only d/e/f a 1; cat b.ssmar | ssmar unpack --only d/e/f - 2; stat -c %a "
               "{1,2}/d{,/e}"),
            "710\n500\n710\n500\n");
}

TEST_F(Trust, WhatTheDestinationCannotHoldIsNamedAndTheRestRestored) {
  if (!has_acls()) GTEST_SKIP() << "the file system has no ACLs";
  sh("mkdir d; echo 1 > d/f; echo 2 > d/g; chmod 600 d/f; setfacl -m u:daemon:rw d/f; setfacl -m "
     "d:u:daemon:r d\n"
     "setfattr -n user.big -v 1 d/g; pack d a");
  for (const int code : {ENOSPC, ENOTSUP, E2BIG}) {
    expect_exit(4, "rm -rf out; " + always_failing("fsetxattr", code) + "ssmar unpack a out",
                {"d/f: restored without its ACL", "d/g: restored without the attribute user.big",
                 "d: restored without its default ACL"});
    EXPECT_EQ(sh("cat out/d/f out/d/g; stat -c %a out/d/f"), "1\n2\n600\n");
  }
  expect_exit(4, always_failing("fchmod", EPERM) + "ssmar unpack a modes",
              {"d/g: restored without its mode"});
}

TEST_F(Trust, AMalformedAclIsNamed) {
  sh(R"(python 'with tarfile.open("a.tar", "w") as tar:
    member = tarfile.TarInfo("f"); member.pax_headers = {"SCHILY.acl.access": "user::rw-,user:nobody-here:r--,group::r--,mask::r--,other::---"}
    tar.addfile(member)'; ssmar convert a.tar a.ssmar)");
  expect_exit(4, "ssmar unpack a.ssmar out", {"f: restored without its ACL"});
}

TEST_F(Trust, OwnersAndPermissionsCanBeLeftToTheUser) {
  if (!is_root()) GTEST_SKIP() << "needs root";
  sh("mkdir -m 1777 d; touch d/f; chown 7:7 d/f; chmod 4777 d/f; pack d a");
  EXPECT_EQ(sh("ssmar unpack --no-same-owner a 1; umask 027; ssmar unpack --no-same-permissions a 2; stat -c "
               "'%a %u' {1,2}/d{,/f}"),
            "1777 0\n777 0\n750 0\n750 7\n");
}

TEST_F(Trust, ALinkToAFolderGetsANoticeOfHowToFollowIt) {
  expect_exit(0, "mkdir real; touch real/f; ln -s real link; ssmar pack link a",
              {"link is a symbolic link to a folder", "--dereference"});
  EXPECT_EQ(sh("pack link/ b; ssmar list b"), "link\nlink/f\n");
}

TEST_F(Trust, AnExclusionThatStartsWithADotIsAnchoredAtTheTop) {
  sh("mkdir -p d/build d/src/build; touch d/build/x.o d/src/build/x.c");
  EXPECT_EQ(sh("pack -C d --exclude ./build . a; ssmar list a"), "src\nsrc/build\nsrc/build/x.c\n");
  EXPECT_EQ(sh("pack --exclude ./d/build ./d b; ssmar list b"), "d\nd/src\nd/src/build\nd/src/build/x.c\n");
}

using Machines = Sandbox;

TEST_F(Machines, RootWithoutCapabilitiesUnpacksAsAnOrdinaryUserDoes) {
  const std::string powerless = "setpriv --bounding-set -all --inh-caps -all ";
  if (!is_root() || run(powerless + "true").status != 0) GTEST_SKIP() << "needs root";
  sh("mkdir d; echo a > d/f; echo b > d/g; chown 7:7 d/g; chmod 4444 d/f d/g; chmod 555 d; pack d a\n" +
     powerless +
     "ssmar unpack a out\n"
     "setpriv --bounding-set -all,+chown --inh-caps -all ssmar unpack --only d/f a chown; diff -r d out/d");
  EXPECT_EQ(sh("stat -c '%a %u' out/d/f out/d/g"), "4444 0\n444 0\n");
}

TEST_F(Machines, FewDescriptorsDoForADeepTreeAndManyLongCopies) {
  sh("deep=$(printf 'a/%.0s' {1..300}); mkdir -p $deep; seq 2000 > f; for i in {1..60}; do cp f a/$i; cp f "
     "${deep:0:2*i}copy; done\n"
     "ln a/1 $deep/hard; ulimit -n 32; pack --block-size 4K a x; ssmar unpack x out; ssmar verify x "
     "--against out");
  expect_same_tree("a", "out/a");
}

TEST_F(Machines, ManyThreadsDoUnderALimitOnAddressSpace) {
  sh("seq 200000 > n; ulimit -v 400000; ssmar pack -T32 --level fast --block-size 32K n a; ssmar cat -T32 a "
     "n | cmp - n");
}

TEST_F(Machines, AFileSystemWithoutSyncOrLocksTakesAppends) {
  sh("echo 1 > f; echo 2 > g; echo 3 > h\n" + always_failing("flock", ENOLCK) + "ssmar pack --append f a\n" +
     always_failing("fsync", EINVAL) + "ssmar pack --append g a\n" + always_failing("flock", ENOLCK) +
     "ssmar pack --append h a");
  EXPECT_EQ(sh("ssmar cat a f g h; ls -A | grep -c ssmar- || true"), "1\n2\n3\n0\n");
}

TEST_F(Machines, WithoutLocksAnAppendThatWasOvertakenFails) {
  sh("echo 1 > f; echo 2 > g; pack f a; mkfifo p");
  expect_exit(1,
              always_failing("flock", ENOLCK) +
                  "ssmar pack --append - a < p & exec 3> p\n"
                  "until [ -e fault-happened ]; do sleep .05; done; sleep .3; pack --append g a 3>&-; exec "
                  "3>&-; wait $!",
              {"meanwhile"});
  EXPECT_EQ(sh("ssmar list a"), "f\ng\n");
}

TEST_F(Machines, ALinkUnderSysKeepsItsTarget) {
  if (run("test -L /sys/class/net/lo").status != 0) GTEST_SKIP() << "there is no such link";
  EXPECT_EQ(sh("pack /sys/class/net/lo a; ssmar list --json a | jq -r .target"),
            sh("readlink /sys/class/net/lo"));
}

TEST_F(Machines, VerifyGoesThroughALinkToTheFolder) {
  sh("mkdir real; touch real/f; ln -s real current; pack current/ a; pack real b\n"
     "for archive in a b; do ssmar verify $archive --against current/; ssmar verify $archive --against "
     "current; done");
  expect_exit(1, "touch real/new; ssmar verify a --against current/", {"current/new: not in the archive"});
}

}  // namespace
}  // namespace ssmar::tools
