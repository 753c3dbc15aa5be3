#include <map>

#include "tests/tools/sandbox.h"

namespace ssmar::tools {
namespace {

class Prune : public Sandbox {
 protected:
  // A generation for each time, as `date` takes them in Berlin.
  void snapshot_at(const std::vector<std::string>& times) {
    std::string script = "mkdir -p d";
    for (const std::string& time : times)
      script += "\necho " + std::to_string(++nights_) + " > d/f; SOURCE_DATE_EPOCH=$(" + berlin +
                "date -d '" + time + "' +%s) pack --snapshot --reproducible d a";
    sh(script);
  }
  std::string kept_by(const std::string& rules) {
    return sh(berlin + "ssmar prune -n --json " + rules +
              R"( a | jq -j 'select(.keep) | "\(.generation) "')");
  }
  void snapshot_noise(const std::string& options) {
    sh("rm -rf d a; mkdir d");
    for (const std::string name : {"kept", "gone"}) write_noise("d/" + name, 60'000);
    sh("ssmar pack -q --snapshot --level fastest " + options +
       " d a; rm d/gone; echo new > d/new\nssmar pack -q --snapshot --level fastest " + options + " d a");
  }

  const std::string berlin = "TZ=CET-1CEST,M3.5.0,M10.5.0/3 ";

 private:
  int nights_ = 0;
};

TEST_F(Prune, KeepsTheLastOfEachPeriodThatHasOne) {
  snapshot_at({"2022-06-01", "2023-12-31 23:00", "2024-01-01 01:00", "2024-01-07 23:59", "2024-01-08",
               "2024-02-29 08:00", "2024-02-29 20:00"});
  EXPECT_EQ(kept_by("--keep-last 2"), "6 7 ");
  EXPECT_EQ(kept_by("--keep-daily 3"), "4 5 7 ");
  EXPECT_EQ(kept_by("--keep-weekly 4"), "2 4 5 7 ");
  EXPECT_EQ(kept_by("--keep-monthly 2"), "5 7 ");
  EXPECT_EQ(kept_by("--keep-yearly 2 --keep-last 2"), "2 6 7 ");
  EXPECT_EQ(kept_by("--keep-within 1m23d"), "4 5 6 7 ");
  EXPECT_EQ(kept_by("--keep-within 12h"), "7 ");
  EXPECT_EQ(
      sh("ssmar prune -q --keep-monthly unlimited a; for n in 1 2 3 4; do ssmar cat --as-of $n a d/f; done"),
      "1\n2\n5\n7\n");
}

TEST_F(Prune, KeepsTheOldestWhileARuleHasRoom) {
  snapshot_at({"2024-01-01", "2024-01-02", "2024-01-03"});
  EXPECT_EQ(kept_by("--keep-monthly 1"), "3 ");
  EXPECT_EQ(sh(berlin + "ssmar prune -n --keep-monthly 2 a | cut -c 33-"),
            "  Action  Reasons\n  keep    oldest monthly\n  remove\n  keep    monthly\n");
}

TEST_F(Prune, FollowsTheCalendarAcrossSummerTime) {
  snapshot_at({"2024-03-30 11:30", "2024-03-30 12:30", "2024-03-31 00:30", "2024-03-31 12:00"});
  EXPECT_EQ(kept_by("--keep-within 1d"), "2 3 4 ");
  EXPECT_EQ(kept_by("--keep-within 24h"), "1 2 3 4 ");
  snapshot_at({"2024-10-26 23:30", "2024-10-27 00:10", "2024-10-27 23:50"});
  EXPECT_EQ(kept_by("--keep-daily 3"), "4 5 7 ");
}

TEST_F(Prune, PrefersLaterGenerationsWhereTheClockWasWrong) {
  snapshot_at({"2024-05-01", "2024-05-02", "2099-01-01", "2024-05-03", "2001-01-01", "2001-01-02"});
  EXPECT_EQ(kept_by("--keep-last 1"), "6 ");
  EXPECT_EQ(kept_by("--keep-daily 3"), "4 5 6 ");
  EXPECT_EQ(kept_by("--keep-within 1h"), "1 2 3 4 6 ");
  snapshot_at({"2024-05-04", "2099-01-01"});
  EXPECT_EQ(kept_by("--keep-within 2d"), "3 4 7 8 ");
}

TEST_F(Prune, DropsAGenerationWithoutATimeOnlyIfItIsSurelyOld) {
  sh("mkdir d; touch -d 2001-01-01 d; pack d a");
  EXPECT_EQ(kept_by("--keep-within 1h"), "1 ");
  snapshot_at({"2024-05-01"});
  EXPECT_EQ(kept_by("--keep-within 1d"), "1 2 ");
  snapshot_at({"2024-05-03"});
  EXPECT_EQ(kept_by("--keep-within 1d"), "3 ");
  EXPECT_EQ(kept_by("--keep-yearly 2"), "1 3 ");
  EXPECT_EQ(sh("ssmar prune -q --keep-yearly 2 a; ssmar history --json a | jq .time_recorded"),
            "false\ntrue\n");
}

TEST_F(Prune, ChangesNothingWithoutARuleOrOnADryRun) {
  snapshot_at({"2024-05-01", "2024-05-02"});
  sh("cp a before; ssmar prune --dry-run --keep-last 1 a");
  for (const std::string rules :
       {"", "--keep-last 0", "--keep-within 0d", "--keep-within 3", "--keep-last 1 --max-unused nan"})
    expect_exit(2, "ssmar prune " + rules + " a");
  expect_exit(0, "ssmar prune --keep-last 2 a; cmp a before", {"nothing to remove"});
  expect_exit(1, "ssmar prune --keep-last 1 absent", {"absent"});
  expect_exit(3, "truncate -s -1 a; ssmar prune --keep-last 1 a", {"cut short"});
}

TEST_F(Prune, LeavesNoMoreUnusedThanItMayAndKeepsKeysRecordsModeAndPlaces) {
  sh("echo sesame > key");
  snapshot_noise("--password-file key --recovery 5");
  expect_exit(0, "chmod 600 a; ssmar prune --password-file key --keep-last 1 --max-unused 60% a",
              {"2 blocks copied, 0 coded again"});
  EXPECT_GT(size_of("a"), 120'000U);
  expect_exit(0, "ssmar prune --password-file key --keep-last 1 a", {"1 coded again"});
  EXPECT_LT(size_of("a"), 75'000U);
  EXPECT_EQ(sh("ssmar verify --password-file key --against d a; stat -c %a a"), "600\n");
  expect_exit(1, "mkdir -p other/d; pack --snapshot --password-file key other/d a",
              {"the last snapshot was of"});
  flip_byte("a", 30'000);
  sh("ssmar repair a mended; ssmar verify --password-file key mended");
}

TEST_F(Prune, LeavesTheOldArchiveOrTheNewOneAtAnyFault) {
  snapshot_noise("");
  sh("cp a old; cp a new; ssmar prune -q --keep-last 1 new");
  for (const std::string action : {"kill -9 $PPID", ""}) {
    int at = 1;
    for (;; ++at) {
      const Outcome outcome =
          run("cp old a; " + fault("write pwrite fsync close", at, action) + " ssmar prune --keep-last 1 a");
      sh(outcome.status == 0 ? "cmp a new" : "cmp -s a old || cmp a new");
      if (!fault_happened()) break;
    }
    EXPECT_GT(at, 8);
  }
  expect_exit(
      1,
      "cp old a; rm -f .ssmar-*; " + always_failing("write pwrite", ENOSPC) + " ssmar prune --keep-last 1 a",
      {"No space"});
  EXPECT_EQ(sh("cmp a old; find . -name '.ssmar-*'"), "");
}

TEST_F(Prune, RefusesToCopyADamagedBlock) {
  snapshot_noise("");
  flip_byte("a", 100'000);
  for (const std::string unused : {"0", "100"})
    expect_exit(3, "cp a before; ssmar prune --keep-last 1 --max-unused " + unused + " a", {"d/kept"});
  sh("cmp a before");
}

TEST_F(Prune, WaitsForAnAppendAndKeepsWhatItAdded) {
  snapshot_at({"2024-05-01", "2024-05-02"});
  EXPECT_EQ(sh("pack --append --name late --from-command 'touch begun; until grep -qs waiting said; do sleep "
               ".02; done; echo late' a &\n"
               "until [ -e begun ]; do sleep .02; done; ssmar prune --keep-last 1 a 2> said; wait; ssmar cat "
               "a late d/f"),
            "late\n2\n");
}

TEST_F(Prune, TheNextAppendStillFindsALongFileWithoutDecodingIt) {
  write_noise("log", std::size_t{9} << 20);
  sh("night() { echo more >> log; ssmar pack -q --snapshot --level fastest --block-size 1M --max-block-size "
     "1K log a; }\n"
     "night; night; ssmar prune -q --keep-last 1 a; night; ssmar verify --against . a");
  EXPECT_LT(size_of("a"), std::size_t{11} << 20);
}

TEST_F(Prune, AHardLinkOutlivesItsTarget) {
  sh("mkdir d; seq 3000 > d/f; seq 900 > d/between; ln d/f d/g; ln d/f d/h; tar -cf t d/f d/between d/g d/h\n"
     "ssmar convert --to ssmar --block-size 4K t a; echo other > f; mkdir -p e/d; mv f e/d; pack --append -C "
     "e d/f a; "
     "pack --append t a\n"
     "ssmar unpack a before; ssmar prune --keep-last 2 --max-unused 0 a; ssmar unpack a after");
  EXPECT_EQ(sh("diff -r before after; stat -c %h after/d/*"), "1\n1\n2\n2\n");
}

using Generations = Prune;

TEST_F(Generations, DiffNamesWhatDiffersEitherWay) {
  sh("mkdir d; night() { pack --snapshot --reproducible d a; }; echo 1 | tee d/{back,changed,gone,same}; "
     "night\n"
     "echo 2 | tee d/{back,changed,passing}; rm d/gone; night; echo 1 | tee d/{back,new}; rm d/passing; "
     "night");
  EXPECT_EQ(sh("ssmar diff a 1 3"), "changed  d/changed\nremoved  d/gone\nadded    d/new\n");
  EXPECT_EQ(
      sh("ssmar diff --json a 3 1 | jq -j '.change + \" \"'; ssmar diff a 2 2; ssmar diff a 0 1 | wc -l"),
      "changed added removed 5\n");
  expect_exit(1, "ssmar diff a 1 4", {"no generation 4"});
  expect_exit(2, "ssmar diff a 1 x");
  EXPECT_EQ(sh("ssmar history a 'd/[gp]*' | awk 'NR > 1 { print $1, $4, $NF }'"),
            "1 added d/gone\n2 removed d/gone\n2 added d/passing\n3 removed d/passing\n");
}

TEST_F(Generations, AreChosenByADateOrATime) {
  snapshot_at({"2024-03-30 03:00:20", "2024-03-31 03:00", "2024-03-31 23:00"});
  for (const auto& [time, night] : std::map<std::string, std::string>{{"2024-03-30 03:00", "1"},
                                                                      {"2024-03-31T02:59:59+02:00", "1"},
                                                                      {"2024-03-31T01:00Z", "2"},
                                                                      {"2024-03-31 22:59:59", "2"},
                                                                      {"2024-03-31", "3"},
                                                                      {"@1711900000", "2"}})
    EXPECT_EQ(sh("cat a | " + berlin + "ssmar cat --as-of '" + time + "' - d/f"), night + '\n') << time;
  expect_exit(1, "ssmar list --as-of 2024-03-29 a", {"ssmar history"});
  for (const std::string wrong : {"0", "2024-02-30", "2024-03-31T03", "2024-03-31Z", "yesterday"})
    expect_exit(2, "ssmar list --as-of " + wrong + " a");
}

}  // namespace
}  // namespace ssmar::tools
