#pragma once

// Compiles a function once for each width of vector, and picks one when the program loads. ThreadSanitizer has not
// started by then, and would crash in the choice.
#if defined(__x86_64__) && !defined(__clang__) && !defined(__SANITIZE_THREAD__)
#define BIOETH_VECTORISED [[gnu::target_clones("arch=x86-64-v4", "arch=x86-64-v3", "default")]]
#else
#define BIOETH_VECTORISED
#endif
