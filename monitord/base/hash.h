/* 64-bit hashes. They are the same in every run, so that verdicts repeat. */
#pragma once

#include <stddef.h>
#include <stdint.h>

uint64_t hash_bytes(const void *bytes, size_t length);
uint64_t hash_string(const char *string);

/* A bijection that spreads every bit over the word. */
static inline uint64_t hash_word(uint64_t word) {
    word = (word ^ (word >> 30)) * 0xbf58476d1ce4e5b9U;
    word = (word ^ (word >> 27)) * 0x94d049bb133111ebU;
    return word ^ (word >> 31);
}

/* The order of the two matters. */
static inline uint64_t hash_pair(uint64_t first, uint64_t second) {
    return hash_word(first * 0x9e3779b97f4a7c15U + second + 1);
}
