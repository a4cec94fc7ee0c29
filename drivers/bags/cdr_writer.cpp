#include "cenote/drivers/bags/cdr_writer.hpp"

#include <set>
#include <sstream>

namespace cenote {
namespace {

// The fields of ROS 2's common interfaces, without their comments.
const std::map<std::string, std::string>& fields_by_type() {
  static const std::map<std::string, std::string> fields{
      {"builtin_interfaces/Time", "int32 sec\nuint32 nanosec\n"},
      {"std_msgs/String", "string data\n"},
      {"std_msgs/Header", "builtin_interfaces/Time stamp\nstring frame_id\n"},
      {"geometry_msgs/Point", "float64 x\nfloat64 y\nfloat64 z\n"},
      {"geometry_msgs/Vector3", "float64 x\nfloat64 y\nfloat64 z\n"},
      {"geometry_msgs/Quaternion", "float64 x\nfloat64 y\nfloat64 z\nfloat64 w\n"},
      {"geometry_msgs/Pose",
       "geometry_msgs/Point position\ngeometry_msgs/Quaternion orientation\n"},
      {"geometry_msgs/PoseWithCovariance", "geometry_msgs/Pose pose\nfloat64[36] covariance\n"},
      {"geometry_msgs/Twist", "geometry_msgs/Vector3 linear\ngeometry_msgs/Vector3 angular\n"},
      {"geometry_msgs/TwistWithCovariance", "geometry_msgs/Twist twist\nfloat64[36] covariance\n"},
      {"geometry_msgs/Transform",
       "geometry_msgs/Vector3 translation\ngeometry_msgs/Quaternion rotation\n"},
      {"geometry_msgs/TransformStamped",
       "std_msgs/Header header\nstring child_frame_id\ngeometry_msgs/Transform transform\n"},
      {"tf2_msgs/TFMessage", "geometry_msgs/TransformStamped[] transforms\n"},
      {"nav_msgs/Odometry",
       "std_msgs/Header header\nstring child_frame_id\ngeometry_msgs/PoseWithCovariance "
       "pose\ngeometry_msgs/TwistWithCovariance twist\n"},
      {"sensor_msgs/Imu",
       "std_msgs/Header header\ngeometry_msgs/Quaternion orientation\nfloat64[9] "
       "orientation_covariance\n"
       "geometry_msgs/Vector3 angular_velocity\nfloat64[9] angular_velocity_covariance\n"
       "geometry_msgs/Vector3 linear_acceleration\nfloat64[9] linear_acceleration_covariance\n"},
      {"sensor_msgs/PointField",
       "uint8 INT8=1\nuint8 UINT8=2\nuint8 INT16=3\nuint8 UINT16=4\nuint8 INT32=5\nuint8 "
       "UINT32=6\nuint8 FLOAT32=7\nuint8 FLOAT64=8\nstring name\nuint32 offset\nuint8 "
       "datatype\nuint32 count\n"},
      {"sensor_msgs/PointCloud2",
       "std_msgs/Header header\nuint32 height\nuint32 width\nsensor_msgs/PointField[] fields\nbool "
       "is_bigendian\nuint32 point_step\nuint32 row_step\nuint8[] data\nbool is_dense\n"}};
  return fields;
}

void collect_types_in(const std::string& type, std::set<std::string>& types) {
  std::istringstream words(fields_by_type().at(type));
  for (std::string word; words >> word;) {
    word = word.substr(0, word.find('['));
    if (fields_by_type().contains(word) && types.insert(word).second) collect_types_in(word, types);
  }
}

}  // namespace

CdrWriter& CdrWriter::bytes(std::string_view bytes) {
  number(static_cast<uint32_t>(bytes.size()));
  data_ += bytes;
  return *this;
}

CdrWriter& CdrWriter::zeros(size_t doubles) {
  for (size_t i = 0; i < doubles; ++i) number(0.0);
  return *this;
}

CdrWriter& CdrWriter::header(const Header& header) {
  return number(static_cast<int32_t>(header.stamp / 1'000'000'000))
      .number(static_cast<uint32_t>(header.stamp % 1'000'000'000))
      .text(header.frame);
}

CdrWriter& CdrWriter::transform(const Transform& transform) {
  return header(transform.header).text(transform.child).pose(transform.parent_from_child);
}

CdrWriter& CdrWriter::pose(const Pose& pose) {
  const Vector3 position = pose.translation();
  const Eigen::Quaterniond rotation(pose.linear());
  for (const double part : position) number(part);
  for (const double part : rotation.coeffs()) number(part);
  return *this;
}

std::string encode_cloud(const Header& header, const Points& points, double beam_width) {
  constexpr uint8_t kFloat32 = 7;
  const uint32_t fields = beam_width > 0 ? 4 : 3;
  const auto count = static_cast<uint32_t>(points.size());
  CdrWriter writer;
  writer.header(header).number(1U).number(count).number(fields);
  for (uint32_t i = 0; i < fields; ++i)
    writer.text(std::array{"x", "y", "z", "beam_width"}[i])
        .number(4 * i)
        .number(kFloat32)
        .number(1U);
  std::string data;
  for (const Point& point : points) {
    for (const float part : point) put(data, part);
    if (beam_width > 0) put(data, static_cast<float>(beam_width));
  }
  return writer.number(false)
      .number(4 * fields)
      .number(4 * fields * count)
      .bytes(data)
      .number(true)
      .data();
}

std::string encode_odometry(const Transform& odometry) {
  return CdrWriter()
      .transform(odometry)
      .zeros(36 + 6)
      .number(odometry.velocity_is_lost ? kLostVariance : 0)
      .zeros(35)
      .data();
}

std::string encode_imu(const Header& header, const ImuSample& sample) {
  constexpr double kNotMeasured = -1;
  CdrWriter writer;
  writer.header(header).zeros(3).number(1.0).number(kNotMeasured).zeros(8);
  for (const Vector3& vector : {sample.turn_rate, sample.acceleration})
    writer.number(vector.x()).number(vector.y()).number(vector.z()).zeros(9);
  return writer.data();
}

std::string encode_transforms(const std::vector<Transform>& transforms) {
  CdrWriter writer;
  writer.number(static_cast<uint32_t>(transforms.size()));
  for (const Transform& transform : transforms) writer.transform(transform);
  return writer.data();
}

std::string definition_of(const std::string& type) {
  std::set<std::string> types;
  collect_types_in(type, types);
  std::string definition = fields_by_type().at(type);
  for (const std::string& each : types)
    definition += std::string(80, '=') + "\nMSG: " + each + "\n" + fields_by_type().at(each);
  return definition;
}

}  // namespace cenote
