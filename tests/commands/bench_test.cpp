#include <gtest/gtest.h>

#include "tests/support/process.hpp"
#include "tools/bench/workloads.hpp"
#include "tools/images/pipeline.hpp"

namespace hdrlift::test {
namespace {

TEST(Bench, TheFloorReadsAndWritesEveryPixel) {
  const Plan floor = make_workloads(offline_input({}), {37, 21}).front().plan;
  const Image frame = workload_frame(floor, stand_in_scene());
  const Image copy = Headless({.validate = true}).render(floor, frame);
  for (size_t index = 0; index < frame.pixels.size(); ++index)
    ASSERT_NEAR(copy.pixels[index].b, frame.pixels[index].b, 1.0 / 255) << index;
}

TEST(Bench, JsonHasEveryPassOfEveryWorkloadAtEachSize) {
  const Finished bench =
      run_hdrlift({"bench", "--json", "--size", "64x48", "--size", "33X17", "--frames", "2"});
  ASSERT_EQ(bench.status, 0) << bench.err;
  const Finished read = run({"/usr/bin/python3", "-c", R"(
import json, sys
for result in json.loads(sys.argv[1])["results"]:
    assert result["passes"] and all(0 <= each["ms"] <= result["total_ms"] for each in result["passes"])
    assert result["memory_bytes"] >= 0 and result["frames"] == 2
    print(result["workload"], result["width"], end=" ")
)",
                             bench.out});
  EXPECT_EQ(read.out, "floor 64 expand 64 tonemap 64 read 64 floor 33 expand 33 tonemap 33 read 33 ")
      << read.err;
}

TEST(Bench, TimesTheSurveyApartFromTheSteadyFrameEvenInTheShortestRun) {
  const Finished bench = run_hdrlift({"bench", "--json", "--size", "320x180", "--frames", "1"});
  ASSERT_EQ(bench.status, 0) << bench.err;
  const Finished read = run({"/usr/bin/python3", "-c", R"(
import json, sys
for result in json.loads(sys.argv[1])["results"]:
    assert "scene survey" not in [each["name"] for each in result["passes"]]
    for each in result["occasional_passes"]:
        print(result["workload"], each["name"], each["ms"] > 0)
)",
                             bench.out});
  EXPECT_EQ(read.out, "read scene survey True\n") << read.err;
}

TEST(Bench, RefusesSizesAndCountsThatMakeNoSense) {
  EXPECT_PRED2(contains, run_hdrlift({"bench", "--size", "1080p"}).err, "write it as 1920x1080");
  EXPECT_PRED2(contains, run_hdrlift({"bench", "--size", "99999x9"}).err, "past the limit");
  EXPECT_PRED2(contains, run_hdrlift({"bench", "--frames", "0"}).err, "1 or more");
}

}  // namespace
}  // namespace hdrlift::test
