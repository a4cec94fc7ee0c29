#include "cenote/core/internal/paging.hpp"
#include "cenote/filter/internal/sensors/stored_scan.hpp"
#include "cenote/tests/support/property.hpp"

namespace cenote {
namespace {

class Paging : public testing::Test {
 protected:
  void TearDown() override { limit_memory(0); }
};

TEST_F(Paging, AScanComesBackFromDiskUnchanged) {
  check_property([](uint32_t seed) {
    Random random(seed, Stream::test);
    Scan scan{Points(1 + random.index(500)), Points(random.index(3)), random.uniform()};
    for (Points* points : {&scan.hits, &scan.no_returns}) {
      for (Point& point : *points)
        point = Vector3(random.normal(), random.normal(), random.normal()).cast<float>();
    }
    limit_memory(0);
    const StoredScan stored(scan);
    RC_ASSERT(!stored.page_out_if_crowded());
    const std::weak_ptr<const Scan> in_memory = stored.read();
    limit_memory(1);
    RC_ASSERT(stored.page_out_if_crowded() && in_memory.expired());
    const auto read = stored.read();
    RC_ASSERT(read->hits == scan.hits && read->no_returns == scan.no_returns &&
              read->beam_width == scan.beam_width);
  });
}

}  // namespace
}  // namespace cenote
