#include "crkfr/support/machine.h"

#include <gtest/gtest.h>
#include <unistd.h>

#include <cmath>
#include <fstream>

namespace crkfr {
namespace {

TEST(Machine, FindsTheLimitOfEitherVersionOfControlGroups) {
  const auto root = std::filesystem::path(testing::TempDir()) / ("groups" + std::to_string(getpid()));
  const auto write = [&](const std::string &name, const std::string &text) {
    std::filesystem::create_directories((root / name).parent_path());
    std::ofstream(root / name) << text;
    return root / name;
  };
  write("memory/slurm/job/memory.limit_in_bytes", "9223372036854771712\n");
  write("memory/slurm/memory.limit_in_bytes", "2000\n");
  write("user/job/memory.max", "max\n");
  write("user/memory.max", "3000\n");
  EXPECT_EQ(control_group_limit(write("v1", "5:cpu,cpuacct:/user\n4:memory:/slurm/job\n"), root), 2000);
  EXPECT_EQ(control_group_limit(write("v2", "0::/user/job\n"), root), 3000);
  EXPECT_EQ(control_group_limit(write("none", "0::/\n"), root), HUGE_VAL);
  std::filesystem::remove_all(root);
}

}  // namespace
}  // namespace crkfr
