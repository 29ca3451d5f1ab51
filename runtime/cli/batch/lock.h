// A mutex and a condition on POSIX threads, since those of C++ need libstdc++.
#pragma once

#include <pthread.h>

namespace hedge::cli {

struct Monitor {
  pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
  pthread_cond_t changed = PTHREAD_COND_INITIALIZER;
};

class Lock {
 public:
  explicit Lock(Monitor& monitor) : monitor_(monitor) { ::pthread_mutex_lock(&monitor_.mutex); }
  Lock(const Lock&) = delete;
  Lock& operator=(const Lock&) = delete;
  ~Lock() { ::pthread_mutex_unlock(&monitor_.mutex); }

  void wait() const { ::pthread_cond_wait(&monitor_.changed, &monitor_.mutex); }
  void wake_all() const { ::pthread_cond_broadcast(&monitor_.changed); }

 private:
  Monitor& monitor_;
};

}  // namespace hedge::cli
