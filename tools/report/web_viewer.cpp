#include "cenote/tools/report/web_viewer.hpp"

#include <future>

#include <httplib.h>

#include "cenote/core/error.hpp"
#include "cenote/drivers/files/diagnostics.hpp"
#include "cenote/team/internal/sharing/team_key.hpp"

namespace cenote {

class WebViewer::Server {
 public:
  Server(int wanted_port, std::string page) : page_(std::move(page)) {
    // The default would let a second viewer share the port.
    http_.set_socket_options([](socket_t socket) {
      const int yes = 1;
      setsockopt(socket, SOL_SOCKET, SO_REUSEADDR, &yes, sizeof yes);
    });
    http_.new_task_queue = [] { return new httplib::ThreadPool(4); };
    http_.set_keep_alive_max_count(1).set_keep_alive_timeout(1).set_payload_max_length(4096);
    port = wanted_port == 0                         ? http_.bind_to_any_port(kHost)
           : http_.bind_to_port(kHost, wanted_port) ? wanted_port
                                                    : -1;
    if (port < 0)
      throw InputError("--port", std::to_string(wanted_port) + " is taken or not allowed");
    route("/", [this](const httplib::Request&, httplib::Response& response) {
      const std::scoped_lock lock(scene_mutex_);
      send(response, page_, "text/html; charset=utf-8");
    });
    http_.Post("/correct", [this](const httplib::Request& request, httplib::Response& response) {
      take_correction(request, response);
    });
    http_.Post("/command", [this](const httplib::Request& request, httplib::Response& response) {
      take_command(request, response);
    });
    route("/scene.json", [this](const httplib::Request& request, httplib::Response& response) {
      send_scene(request, response);
    });
    listener_ = std::thread([this] { http_.listen_after_bind(); });
    while (!http_.is_running()) std::this_thread::yield();
  }

  ~Server() {
    constexpr int kMostWaits = 60;
    for (int wait = 0; wait < kMostWaits && is_followed_ && sent_ != shown_; ++wait)
      std::this_thread::sleep_for(std::chrono::milliseconds(50));
    corrections.is_open = commands.is_open = false;
    http_.stop();
    listener_.join();
  }

  void show(Scene scene) {
    const std::scoped_lock lock(scene_mutex_);
    scene_ = std::move(scene);
    ++shown_;
    is_wanted = false;
  }

  void replace_page(std::string page) {
    const std::scoped_lock lock(scene_mutex_);
    page_ = std::move(page);
  }

  // Requests that wait for the run's own thread.
  struct Queue {
    struct Item {
      std::string text;
      size_t revision;
      std::promise<std::pair<int, std::string>> answer = {};  // a status and a text
    };
    std::vector<Item> items;
    std::atomic<bool> is_open = false;
  };

  void attend(Queue& queue, const std::function<std::string(const std::string&, size_t)>& apply) {
    queue.is_open = true;
    std::vector<Queue::Item> items;
    {
      const std::scoped_lock lock(scene_mutex_);
      items.swap(queue.items);
    }
    for (Queue::Item& each : items) {
      try {
        each.answer.set_value({200, apply(each.text, each.revision)});
      } catch (const InputError& error) {
        each.answer.set_value({400, error.what()});
      }
    }
  }

  static constexpr const char* kHost = "127.0.0.1";
  int port = 0;
  const std::string token = team::TeamKey::new_secret();
  std::atomic<bool> is_wanted = false;
  Queue corrections;
  Queue commands;

 private:
  // A page from elsewhere can reach this server through a name of its own that leads here, and can
  // post to it by its own name. Browsers say in Origin whose page it is.
  static bool is_from_own_page(const httplib::Request& request) {
    const std::string host = request.get_header_value("Host");
    const std::string name = host.substr(0, host.rfind(':'));
    const bool is_own_origin = request.has_header("Origin")
                                   ? request.get_header_value("Origin") == "http://" + host
                                   : request.method == "GET";
    return (name == kHost || name == "localhost") && is_own_origin;
  }

  void route(const std::string& path, const httplib::Server::Handler& handle) {
    http_.Get(path, [handle](const httplib::Request& request, httplib::Response& response) {
      response.set_header("Cache-Control", "no-store");
      response.set_header("X-Frame-Options", "DENY");
      if (is_from_own_page(request)) return handle(request, response);
      response.status = 403;
    });
  }

  void take_correction(const httplib::Request& request, httplib::Response& response) {
    std::pair<int, std::string> answer{403, "only this viewer's own page may correct the map"};
    if (is_from_own_page(request))
      answer = answer_to(corrections, request.body, 0, "this run takes no corrections");
    response.status = answer.first;
    response.set_content(answer.second, "text/plain; charset=utf-8");
  }

  // The tokens are compared by their tags, which takes the same time however they differ.
  void take_command(const httplib::Request& request, httplib::Response& response) {
    const team::TeamKey key(token, "the token");
    std::pair<int, std::string> answer{403, "a command needs the token in this run's address"};
    if (is_from_own_page(request) &&
        key.has_made(key.tag_of(request.get_header_value("X-Token")), token)) {
      const std::string revision = request.get_header_value("X-Revision");
      answer = answer_to(commands, request.body,
                         revision.empty() ? SIZE_MAX : std::strtoull(revision.c_str(), nullptr, 10),
                         "this run takes no commands; see --accept-commands");
    } else {
      warn_once("refused a command from the viewer: it did not have this run's token");
    }
    response.status = answer.first;
    response.set_content(answer.second, "text/plain; charset=utf-8");
  }

  std::pair<int, std::string> answer_to(Queue& queue, const std::string& text, size_t revision,
                                        const char* if_closed) {
    std::unique_lock lock(scene_mutex_);
    if (queue.is_open) {
      auto answer = queue.items.emplace_back(Queue::Item{text, revision}).answer.get_future();
      lock.unlock();
      do {
        if (answer.wait_for(std::chrono::milliseconds(50)) == std::future_status::ready)
          return answer.get();
      } while (queue.is_open);
    }
    return {404, if_closed};
  }

  // Through a provider, since a plain body would be compressed, which is slower than loopback.
  static void send(httplib::Response& response, std::string text, const char* type) {
    const size_t size = text.size();
    response.set_content_provider(
        size, type,
        [text = std::move(text)](size_t offset, size_t length, httplib::DataSink& sink) {
          return sink.write(text.data() + offset, length);
        });
  }

  void send_scene(const httplib::Request& request, httplib::Response& response) {
    const std::scoped_lock lock(encoding_mutex_);
    is_followed_ = true;
    std::optional<Scene> scene;
    size_t number = 0;
    {
      const std::scoped_lock scene_lock(scene_mutex_);
      scene.swap(scene_);
      number = shown_;
    }
    if (scene && scene->is_running && !scene->tracks.back().poses.empty()) {
      growth_.push_back({scene->scans() - 1, scene->map.statistics()});
      scene->growth = growth_;
    }
    if (scene) json_ = scene_json(*scene);
    sent_ = number;
    if (json_.empty() || request.get_param_value("seen") == std::to_string(number)) {
      is_wanted = true;
      response.status = 204;
      return;
    }
    response.set_header("X-Scene", std::to_string(number));
    send(response, json_, "application/json");
  }

  std::string page_;
  httplib::Server http_;
  std::thread listener_;
  std::mutex scene_mutex_;
  std::optional<Scene> scene_;  // until it is encoded
  std::mutex encoding_mutex_;
  std::string json_;
  std::vector<MapGrowth> growth_;
  std::atomic<size_t> shown_ = 0;
  std::atomic<size_t> sent_ = 0;
  std::atomic<bool> is_followed_ = false;
};

WebViewer::WebViewer(int port, std::optional<std::string> page)
    : server_(std::make_unique<Server>(port, page ? *std::move(page) : report_page(std::nullopt))) {
}

WebViewer::~WebViewer() = default;

std::string WebViewer::url() const {
  return std::string("http://") + Server::kHost + ":" + std::to_string(server_->port) + "/";
}

bool WebViewer::wants_scene() const { return server_->is_wanted; }

void WebViewer::show(Scene scene) { server_->show(std::move(scene)); }

void WebViewer::replace_page(std::string page) { server_->replace_page(std::move(page)); }

void WebViewer::attend(const std::function<std::string(const std::string&)>& apply) {
  server_->attend(server_->corrections,
                  [&](const std::string& text, size_t) { return apply(text); });
}

// A browser never sends the part after the #.
std::string WebViewer::control_url() const { return url() + "#token=" + server_->token; }

void WebViewer::attend_to_commands(
    const std::function<std::string(const std::string&, size_t)>& obey) {
  server_->attend(server_->commands, obey);
}

}  // namespace cenote
