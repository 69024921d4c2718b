/* Preloaded into User-Mode Linux 6.1 on hosts with AMX. It keeps 2,696 bytes of a process's
 * extended registers, and the host refuses to take back fewer than all. This fills in the rest. */
#include <elf.h>
#include <stdint.h>
#include <string.h>
#include <sys/syscall.h>
#include <sys/uio.h>

/* As in <sys/ptrace.h>, whose ptrace() is variadic. */
enum {
    PEEK_TEXT = 1,
    PEEK_USER = 3,
    GET_REGISTER_SET = 0x4204,
    SET_REGISTER_SET = 0x4205,
    LARGEST_STATE = 32768
};

long syscall(long number, ...);
long ptrace(int request, int process, void *address, void *data);

long ptrace(int request, int process, void *address, void *data)
{
    static uint8_t state[LARGEST_STATE];
    struct iovec whole = {state, sizeof state};
    if (request >= PEEK_TEXT && request <= PEEK_USER) {
        long word = -1;
        syscall(SYS_ptrace, (long)request, (long)process, address, &word);
        return word;
    }
    if (request == SET_REGISTER_SET && (uintptr_t)address == NT_X86_XSTATE &&
        syscall(SYS_ptrace, (long)GET_REGISTER_SET, (long)process, address, &whole) == 0) {
        const struct iovec *given = data;
        memcpy(state, given->iov_base,
               given->iov_len < whole.iov_len ? given->iov_len : whole.iov_len);
        data = &whole;
    }
    return syscall(SYS_ptrace, (long)request, (long)process, address, data);
}
