#include "shell/dispatch.h"

#include <condition_variable>
#include <mutex>
#include <thread>

namespace regamut {
namespace {

class Dispatcher {
  public:
    Fields run(const Job& job, OnAbort on_abort) {
        const Turn turn(*this, job);
        // A fork of the application needs a worker and memory of its own.
        if (std::exchange(owner_, os::process_id()) != os::process_id()) worker_.reset();
        for (bool retried = false;; retried = true) {
            try {
                if (!worker_) worker_ = std::make_unique<Worker>();
                return worker_->run(job);
            } catch (const Aborted&) {
                if (on_abort == OnAbort::stop_worker) worker_.reset();
                throw;
            } catch (const WorkerFault& fault) {
                worker_.reset();
                const std::string cause = std::string("the worker ") + fault.what();
                os::write_log(os::open_log(log_path()), cause);
                if (retried) give_up(cause + ". The log is " + log_path());
            }
        }
    }

    void stop() {
        const std::scoped_lock lock(mutex_);
        if (!busy_) worker_.reset();
    }

  private:
    // Sole use of the worker. Unlike a lock, waiting for it can be aborted.
    class Turn {
      public:
        Turn(Dispatcher& dispatcher, const Job& job) : dispatcher_(dispatcher) { dispatcher.begin_turn(job); }
        Turn(const Turn&) = delete;
        Turn& operator=(const Turn&) = delete;
        ~Turn() {
            const std::scoped_lock lock(dispatcher_.mutex_);
            dispatcher_.busy_ = false;
            dispatcher_.freed_.notify_all();
        }

      private:
        Dispatcher& dispatcher_;
    };

    void begin_turn(const Job& job) {
        std::unique_lock lock(mutex_);
        // A host that is told of progress may handle the user's next edit there and then.
        if (busy_ && holder_ == std::this_thread::get_id())
            throw std::runtime_error("wait for the LUT's export");
        const std::uint64_t known_failures = failures_;
        while (!freed_.wait_for(lock, abort_interval, [this] { return !busy_; })) {
            lock.unlock();
            if (job.aborted()) throw Aborted();
            lock.lock();
        }
        // Otherwise each thread in the queue would sit through two hangs of its own.
        if (failures_ != known_failures) throw std::runtime_error(last_failure_);
        busy_ = true;
        holder_ = std::this_thread::get_id();
    }

    [[noreturn]] void give_up(const std::string& message) {
        const std::scoped_lock lock(mutex_);
        ++failures_;
        last_failure_ = message;
        throw std::runtime_error(message);
    }

    std::mutex mutex_;
    std::condition_variable freed_;
    bool busy_ = false;
    std::thread::id holder_;
    std::uint64_t failures_ = 0;
    std::string last_failure_;
    // These belong to the thread whose turn it is.
    std::unique_ptr<Worker> worker_;
    int owner_ = 0;
};

Dispatcher& dispatcher() {
    static Dispatcher only;
    return only;
}

}  // namespace

Fields dispatch(const Job& job, OnAbort on_abort) {
    Fields reply = dispatcher().run(job, on_abort);
    if (reply.count("done") == 0) throw std::runtime_error(std::get<std::string>(reply.at("refused")));
    return reply;
}

void stop_worker() { dispatcher().stop(); }

}  // namespace regamut
