/* The only program of the User-Mode Linux guest: it runs mtd_speedtest on nandsim. Its arguments
 * are the files of the three modules. The results are in the kernel's log. */
#define _DEFAULT_SOURCE /* NOLINT(bugprone-reserved-identifier): for syscall() */

#include <fcntl.h>
#include <stdio.h>
#include <sys/reboot.h>
#include <sys/syscall.h>
#include <unistd.h>

/* A 1 GiB chip with pages of 4096 + 128 bytes, of which 1,024 blocks are 256 MiB. */
static const char *const options[] = {"id_bytes=0xec,0xd3,0x10,0xa6 bch=8", "", "dev=0 count=1024"};

int main(int count, char **arguments)
{
    /* Anywhere but in the guest, these calls would act on the host's kernel. */
    if (getpid() != 1) {
        return 1;
    }
    for (int i = 1; i < count && i <= (int)(sizeof options / sizeof options[0]); i++) {
        if (syscall(SYS_finit_module, open(arguments[i], O_RDONLY), options[i - 1], 0) != 0) {
            perror(arguments[i]);
        }
    }
    return reboot(RB_POWER_OFF);
}
