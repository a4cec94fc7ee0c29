#include "cenote/team/internal/sharing/team_config.hpp"

namespace cenote::team {

Fields fields_of(TeamConfig& config) {
  return {
      {"team.sharing", Choice(config.sharing, {"full", "condensed"}),
       "Everything, or maps only where robots meet and a summary of each one's graph"},
      {"team.optimizer", Choice(config.optimizer, {"blending", "max-mixture", "unimodal"}),
       "How a match with several answers pulls on the graph"},
      {"team.recognizer", Choice(config.recognizer, {"search", "keypoints", "objects"}),
       "The matcher that finds where a submap lies in one on another island"},
      {"team.submap_voxels", &config.submap_voxels, "Travel after which a submap is shared", 10,
       1000},
      {"team.search_voxels", &config.search_voxels,
       "How far from its believed place a submap is looked for in another", 2, 100},
      {"team.search_degrees", &config.search_degrees, "The same for its heading", 0, 45},
      {"team.candidates", &config.candidates,
       "Likest submaps on other islands that each is searched for in", 0, 1e6},
      {"team.matches_a_second", &config.matches_a_second,
       "Pairs of submaps that a robot matches while it runs", 0.01, 1000},
      {"team.open_submap_seconds", &config.open_submap_seconds,
       "After this long with no new submap, a robot sends its unfinished one; 0 for never", 0, 1e6},
      {"team.share_changes", &config.shares_changes,
       "Tell the others at once of a door that has opened or closed"},
      {"team.formation", Choice(config.formation, {"none", "triangle", "pentagon", "chain"}),
       "The shape in which the others follow the robot with the highest priority"},
  };
}

}  // namespace cenote::team
