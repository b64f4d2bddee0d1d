/* Wine 8 lacks bcryptprimitives.dll, from which Rust's library takes its random numbers. This
   stands in for it, in the tests alone. */
#include <windows.h>

#include <ntsecapi.h>

__declspec(dllexport) BOOL WINAPI ProcessPrng(PBYTE bytes, SIZE_T length) {
    return RtlGenRandom(bytes, (ULONG)length);
}
