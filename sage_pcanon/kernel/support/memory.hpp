// The memory that this process has now.
#pragma once

#include <cstdint>

namespace pcanon {

std::uint64_t resident_bytes();

// Freed memory is resident until it is handed back.
void release_freed_memory();

}  // namespace pcanon
