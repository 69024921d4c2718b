/* The first process, and stand-ins for insmod and mount. The real ones load so many libraries that
 * each takes longer under User-Mode Linux than the rest of a boot. */
#include "guest.h"

#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mount.h>
#include <sys/reboot.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <unistd.h>

enum {
    SIGNALLED = 128,
    STATUS_BYTES = 16
};

/* POSIX hides its declaration. */
long syscall(long number, ...);

int guest_insmod(char **operands)
{
    const int module = open(operands[0], O_RDONLY | O_CLOEXEC);
    if (module < 0 || syscall(SYS_finit_module, module, operands[1], 0) != 0) {
        guest_die("load", operands[0]);
    }
    return EXIT_SUCCESS;
}

static int mount_or_die(const char *source, const char *folder, const char *type,
                        const char *options)
{
    if (mount(source, folder, type, 0, options) != 0) {
        guest_die("mount", source);
    }
    return EXIT_SUCCESS;
}

int guest_mount(char **operands)
{
    return mount_or_die(operands[0], operands[1], "ubifs", NULL);
}

int guest_unmount(char **operands)
{
    if (umount(operands[0]) != 0) {
        guest_die("unmount", operands[0]);
    }
    return EXIT_SUCCESS;
}

/* Without a sync. */
int guest_power_off(char **operands)
{
    (void)operands;
    return reboot(RB_POWER_OFF);
}

/* boot.sh sets these on the kernel's command line. */
static char *setting(const char *name)
{
    char *value = getenv(name);
    if (value == NULL) {
        guest_die("find the setting", name);
    }
    return value;
}

static void write_line(const char *path, const char *line)
{
    FILE *file = fopen(path, "w");
    if (file == NULL || fprintf(file, "%s\n", line) < 0 || fclose(file) != 0) {
        guest_die("write", path);
    }
}

static _Noreturn void run_script(void)
{
    guest_insmod((char *[]){setting("MODULE"), setting("MODULE_OPTIONS")});
    execl("/bin/sh", "sh", "-e", setting("SCRIPT"), (char *)NULL);
    guest_die("start", "/bin/sh");
}

int guest_init(void)
{
    const char *shared = setting("SHARED");
    mount_or_die("hostfs", shared, "hostfs", shared);
    mount_or_die("proc", "/proc", "proc", NULL);
    mount_or_die("sysfs", "/sys", "sysfs", NULL);
    /* Or else the kernel would run the host's modprobe for each device that appears. */
    write_line("/proc/sys/kernel/modprobe", "");
    if (chdir(shared) != 0) {
        guest_die("enter", shared);
    }
    const pid_t script = fork();
    if (script == 0) {
        run_script();
    }
    int status = 0;
    if (script < 0 || waitpid(script, &status, 0) != script) {
        guest_die("run", "the script");
    }
    char line[STATUS_BYTES];
    snprintf(line, sizeof line, "%d",
             WIFSIGNALED(status) ? SIGNALLED + WTERMSIG(status) : WEXITSTATUS(status));
    write_line("status", line);
    sync();
    return guest_power_off(NULL);
}
