// Refuses to start on a processor that lacks the instructions which this build uses. That happens
// with a package, or on a cluster whose login node is newer than its others.
#pragma once

namespace crkfr {

void check_processor();

// It must run before any library starts, since theirs call our copies of the standard templates.
// Only a program may ask for that, and no shared library.
#if defined(__x86_64__) && (defined(__PIE__) || !defined(__PIC__))
[[gnu::used, gnu::section(".preinit_array")]] static void (*run_first)() = check_processor;
#endif

}  // namespace crkfr
