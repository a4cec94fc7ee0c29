#include "cenote/drivers/files/reading_table.hpp"

#include "cenote/drivers/files/text_cells.hpp"
#include "cenote/tests/support/scratch.hpp"

namespace cenote {
namespace {

TEST(ReadingTable, ReadsRangesHoweverTheyWereSaved) {
  const Scratch scratch;
  for (const char* text :
       {"time,other,range,x,y,z\n2.5,base,4.25,1,2,3\n1,mate,7,,,\n",
        "\xef\xbb\xbfSurvey\r\nTime (ms);To;Distance "
        "[mm];X;Y;Z\r\n2500;base;4250,0;1;2;3\r\n1000;mate;7000\r\n",
        "# z\ty\tx\trange\tbeacon\tt\n3\t2\t1\t4.25\t\"base\"\t2.5\n\n\t\t\t7\tmate\t1"}) {
    ReadingTable table;
    table.add(ReadingKind::range, scratch.write("a.csv", text));
    EXPECT_THAT(table.complaints, testing::IsEmpty());
    const std::vector<RadioRange> ranges = table.between(0, 9).ranges;
    ASSERT_EQ(ranges.size(), 2) << text;
    EXPECT_EQ(ranges[0].other, "mate");
    EXPECT_FALSE(ranges[0].beacon);
    EXPECT_EQ(ranges[1].other, "base");
    EXPECT_DOUBLE_EQ(ranges[1].distance, 4.25);
    EXPECT_EQ(ranges[1].beacon, Vector3(1, 2, 3));
    EXPECT_EQ(table.between(1, 2.5).ranges.size(), 1);
  }
}

TEST(ReadingTable, NamesEachUnusableRowAndKeepsTheRest) {
  ReadingTable table;
  table.add(ReadingKind::range,
            "time,other,range,sigma,x,y\n1,a,2\n2,a,far\n3,,2\n4,a,-1\n5,a,2,0\n6,a,2,,1\n"
            "7,a,2,1,1,1,1\n99,a,2\n8,a,nan\n",
            "r.csv");
  table.reject_outside(0, 10);
  EXPECT_EQ(table.rows.size(), 1);
  EXPECT_THAT(
      table.complaints,
      testing::ElementsAre(HasSubstr("r.csv:3: the range is \"far\""),
                           HasSubstr(":4: the beacon or teammate has no name"),
                           HasSubstr(":5: the range must be"), HasSubstr(":6: sigma"),
                           HasSubstr(":7: y is missing"), HasSubstr(":8: 7 cells"),
                           HasSubstr(":10: the range"), HasSubstr(":9: 99.000 s is outside")));
  EXPECT_THAT(refusal_of([&] { table.add(ReadingKind::sighting, "1,a,2,3,4\n", "s.csv"); }),
              HasSubstr("s.csv: no header names the columns"));
}

TEST(ReadingTable, NamesSurviveBeingWrittenAndRead) {
  for (const char* id : {"", "007", "a, \"b\"", "\"", " x;y ", "=1+1", "Zo\u00eb's"}) {
    ReadingTable table;
    const Readings readings{{}, {{id, {1, 2, 3}}}};
    table.add(ReadingKind::sighting, table_text_of(readings, ReadingKind::sighting, 5), "topic");
    ASSERT_EQ(table.rows.size(), 1) << id;
    EXPECT_EQ(table.between(4, 5).sightings.at(0).id, id);
  }
  EXPECT_EQ(inert_cell_of("=1+1"), "'=1+1");
  EXPECT_EQ(inert_cell_of("a-b"), "a-b");
}

}  // namespace
}  // namespace cenote
