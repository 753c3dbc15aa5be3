#include "tests/tools/sandbox.h"

namespace ssmar::tools {
namespace {

// Each job turns the state "old" into the state "new". Whatever stops it, one of the two must stand.
struct Job {
  const char* name;
  const char* command;
  const char* state;

  friend std::ostream& operator<<(std::ostream& out, const Job& job) { return out << job.name; }
};

constexpr const char* kArchiveState = "ssmar verify -q out/a; ssmar cat out/a '*' | cksum; ls -A out";

class Faults : public Sandbox, public testing::WithParamInterface<Job> {
 protected:
  void SetUp() override {
    Sandbox::SetUp();
    sh("mkdir dir before");
    write_noise("dir/file", 3000);
    sh("pack dir before/a; pack --recovery 5 dir before/r; cp dir/file before/file");
    write_noise("dir/file", 5000);
    sh("pack --block-size 4K -C dir file whole; tar -cf whole.tar dir\n"
       "for i in 1 2; do pack --block-size 4K --shard $i/2 dir p$i; done");
    old_ = sh(std::string(kReset) + GetParam().state);
    new_ = sh(std::string(GetParam().command) + '\n' + GetParam().state);
    ASSERT_NE(old_, new_);
  }

  // Steps in before each of the calls in turn.
  template <class Check>
  void at_each(const std::string& calls, const std::string& action, const Check& check) {
    int at = 1;
    for (;; ++at) {
      const Outcome outcome = run(kReset + fault(calls, at, action) + GetParam().command);
      if (!fault_happened()) break;
      SCOPED_TRACE(testing::Message() << "at call " << at << ": " << outcome.err);
      check(outcome);
    }
    EXPECT_GT(at, 2);
    RecordProperty("trials", at - 1);
  }

  void expect_old_or_new() {
    const std::string state = sh(GetParam().state);
    EXPECT_TRUE(state == old_ || state == new_) << state;
  }

  void expect_that_a_second_try_works() {
    EXPECT_EQ(sh(std::string(GetParam().command) + '\n' + GetParam().state), new_);
  }

  static constexpr const char* kReset = "rm -rf out; cp -a before out; ";

 private:
  std::string old_;
  std::string new_;
};

TEST_P(Faults, AFailedCallIsReportedAndLosesNothing) {
  at_each("write pwrite fsync ftruncate close", "", [&](const Outcome& outcome) {
    EXPECT_EQ(outcome.status, 1);
    EXPECT_NE(outcome.err.find("Input/output error"), std::string::npos);
    expect_old_or_new();
  });
}

TEST_P(Faults, CtrlCLeavesNoTemporaryFile) {
  at_each("write pwrite fsync", "kill -INT $PPID", [this](const Outcome& outcome) {
    EXPECT_TRUE(outcome.status == 130 || outcome.status == 0) << outcome.status;
    expect_old_or_new();
  });
}

TEST_P(Faults, AKillLeavesTheOldOrTheNew) {
  at_each("write pwrite fsync ftruncate close", "kill -KILL $PPID", [this](const Outcome& outcome) {
    EXPECT_EQ(outcome.status, 137);
    sh("rm -f out/.ssmar-*");
    expect_old_or_new();
    expect_that_a_second_try_works();
  });
}

INSTANTIATE_TEST_SUITE_P(
    Jobs, Faults,
    testing::Values(Job{"Pack", "ssmar pack -f --codec store --block-size 4K dir out/a", kArchiveState},
                    Job{"Append", "ssmar pack --append --codec store --block-size 4K dir out/a",
                        kArchiveState},
                    Job{"AppendWithRecovery", "ssmar pack --append --codec store dir out/r",
                        "ssmar verify -q out/r; ssmar cat out/r '*' | cksum; ls -A out"},
                    Job{"Merge", "ssmar merge -f p1 p2 out/a", kArchiveState},
                    Job{"Convert", "ssmar convert -f --to ssmar whole.tar out/a", kArchiveState},
                    Job{"Export", "ssmar convert -f --to tar whole out/file", "cksum out/file; ls -A out"},
                    Job{"Unpack", "ssmar unpack -f whole out", "cksum out/file; ls -A out"}));

using FullDisk = Sandbox;

TEST_F(FullDisk, StopsEveryWriterWithTheReasonAndLeavesNoHalfFile) {
  if (!can_mount()) GTEST_SKIP() << "may not mount a file system";
  write_noise("large", 300'000);
  sh("echo x > small; pack small old; pack large new; pack --shard 1/1 large part; mkdir full");
  for (const std::string command :
       {"pack -f large full/a", "pack --append large full/a", "ssmar merge -f part full/a",
        "ssmar unpack new full", "ssmar convert new full/b.zip", "ssmar repair new full/b"}) {
    const Outcome outcome = run("in_own_mounts 'mount -t tmpfs -o size=128k none full; cp old full/a\n" +
                                command + " || echo $?; cmp old full/a; ls -A full'");
    EXPECT_EQ(outcome.out, "1\na\n") << command << outcome.err;
    EXPECT_NE(outcome.err.find("No space left on device"), std::string::npos) << command << outcome.err;
  }
}

TEST_F(FullDisk, IsNoticedOnStandardOutputAndUnderASizeLimit) {
  write_noise("large", 300'000);
  sh("pack large a");
  for (const std::string command : {"list a", "cat a large", "pack large -", "--help"}) {
    expect_exit(1, "ssmar " + command + " > /dev/full", {"No space left on device"});
  }
  expect_exit(1, "ulimit -f 100; ssmar unpack a out", {"File too large"});
  EXPECT_EQ(sh("ls -A out"), "");
}

}  // namespace
}  // namespace ssmar::tools
