/* The commands of the program that runs inside Linux. Each returns its exit status. */
#ifndef HARNESS_LINUX_GUEST_H
#define HARNESS_LINUX_GUEST_H

/* Prints what failed, with errno's text, and exits. */
_Noreturn void guest_die(const char *action, const char *name);

int guest_init(void);

int guest_insmod(char **operands);
int guest_mount(char **operands);
int guest_unmount(char **operands);
int guest_power_off(char **operands);
int guest_bad_blocks(char **operands);
int guest_read_pages(char **operands);
int guest_work(char **operands);
int guest_check(char **operands);

#endif
