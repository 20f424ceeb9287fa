/* A hint that memory will be needed soon. It never faults, whatever the address. */
#if defined(__GNUC__) || defined(__clang__)
#define prefetch(address) __builtin_prefetch(address)
#else
#define prefetch(address) ((void)0)
#endif
