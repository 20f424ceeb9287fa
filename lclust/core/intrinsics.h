/* What the loading kernels ask of the processor, in portable form. */
#include <stdint.h>
#include <string.h>

/* Eight bytes as one number, the first of them lowest. */
static inline uint64_t load_word(const uint8_t *bytes) {
    uint64_t word;
    memcpy(&word, bytes, 8);
#if defined(__BYTE_ORDER__) && __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__
    word = __builtin_bswap64(word);
#endif
    return word;
}

#if defined(__GNUC__) || defined(__clang__)
/* A hint that memory will be needed soon. It never faults, whatever the address. */
#define prefetch(address) __builtin_prefetch(address)
#define lowest_bit(word) __builtin_ctzll(word)
#else
#define prefetch(address) ((void)0)
static inline int lowest_bit(uint64_t word) {
    int bit = 0;
    while (!(word >> bit & 1)) bit++;
    return bit;
}
#endif
