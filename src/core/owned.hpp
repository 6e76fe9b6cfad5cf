#pragma once

#include <cstdlib>
#include <memory>

namespace bioeth {

template <auto Delete>
struct Deleter {
    template <typename Object>
    void operator()(Object* object) const {
        Delete(object);
    }
};

/// Owns an object of a C library.
template <typename Object, auto Delete>
using Owned = std::unique_ptr<Object, Deleter<Delete>>;

struct Free {
    void operator()(void* memory) const { std::free(memory); }
};

/// Owns memory that a C library took from malloc().
template <typename Element>
using Allocated = std::unique_ptr<Element, Free>;

}  // namespace bioeth
