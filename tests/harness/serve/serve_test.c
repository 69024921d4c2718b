/* The wire protocol. Requests are spelled out from docs/serve.md, without protocol.h's names. */
#include "serve/request.h"
#include "serve/server.h"
#include "support/chips.h"
#include "support/unit.h"

#include <stdio.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/un.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

#define HEADER(length) 'N', 'R', 1, 0, (length), 0, 0, 0
#define OP(code, target, sent, received, value)                                                    \
    (code), 0, (target)&0xFF, (target) >> 8, (sent), 0, 0, 0, (received), 0, 0, 0, (value), 0, 0,  \
        0, 0, 0, 0, 0
#define WRITE_ENABLE OP(8, 0x111, 1, 0, 0), 0x06
#define READ_STATUS  OP(8, 0, 2, 1, 0), 0x0F, 0xC0

enum {
    DATA = 24,
    WEL = 0x02
};

static uint8_t reply[NR_REPLY_ROOM];

static nr_server open_server(const char *part)
{
    return (nr_server){.chip = open_chip(nr_part_find(part), "ideal", 1), .patience_ms = 1};
}

/* One client, which sends all that and, if it `hangs_up`, no more. Returns the replies' length. */
static size_t converse(nr_server *server, const uint8_t *bytes, size_t count, bool hangs_up)
{
    int ends[2];
    REQUIRE(socketpair(AF_UNIX, SOCK_STREAM, 0, ends) == 0);
    REQUIRE(write(ends[0], bytes, count) == (ssize_t)count);
    if (hangs_up) {
        shutdown(ends[0], SHUT_WR);
    }
    CHECK_EQUAL(nr_serve_client(server, ends[1], NULL), NR_OK);
    close(ends[1]);
    memset(reply, 0, 4096);
    const ssize_t length = read(ends[0], reply, 4095);
    close(ends[0]);
    return (size_t)length;
}

#define CONVERSE(server, ...)                                                                      \
    converse(server, (uint8_t[]){__VA_ARGS__}, sizeof((uint8_t[]){__VA_ARGS__}), true)

TEST(serve, carries_each_bus)
{
    nr_server spi = open_server("F50L4G41XB");
    CHECK_EQUAL(CONVERSE(&spi, HEADER(42), OP(8, 0, 2, 2, 0), 0x9F, 0, OP(1, 0, 0, 88, 0)), 114);
    CHECK_BYTES(reply, "NR\1\0\x6A\0\0\0\0\0\0\0", 12);
    CHECK_BYTES(reply + DATA, "\x2C\x34\0\0\0\0\1\0\0\0\0\x08\0\0\x40\0\0\0\0\x10\0\0\0\1\0\0F50",
                29);
    nr_chip_close(spi.chip);

    nr_server raw = open_server("K9GBG08U0A");
    CONVERSE(&raw, HEADER(141), OP(11, 0, 0, 0, 0xFF), OP(6, 2, 0, 1, 0), 4, 0, 0, 0, 0, 0, 0, 0, 0,
             0, 0, 0, 0xFF, 0xFF, 0xFF, 0xFF, 0xFF, 0xFF, 0xFF, 0xFF, OP(6, 2, 0, 1, 0),
             OP(11, 0, 0, 0, 0x90), OP(12, 0, 1, 0, 0), 0, OP(14, 0, 0, 2, 0));
    CHECK_BYTES(reply + DATA, "\0\1\xEC\xD7", 4);
    nr_chip_close(raw.chip);

    nr_server one = open_server("KFG1G16Q2C");
    CONVERSE(&one, HEADER(62), OP(16, 0x200, 2, 0, 0), 0x12, 0x34, OP(15, 0x200, 0, 2, 0),
             OP(15, 0xF000, 0, 2, 0));
    CHECK_BYTES(reply + DATA, "\x12\x34\xEC\0", 4);
    nr_chip_close(one.chip);
}

TEST(serve, names_the_operation_that_failed_and_goes_on)
{
    nr_server server = open_server("F50L4G41XB");
    CONVERSE(&server, HEADER(63), WRITE_ENABLE, OP(11, 0, 0, 0, 0xFF), READ_STATUS);
    CHECK_BYTES(reply + 8, "\xFC\xFF\xFF\xFF\1\0\0\0", 8);
    CHECK_EQUAL(reply[DATA], WEL);
    CONVERSE(&server, HEADER(42), OP(2, 0, 0, 0, 0), READ_STATUS);
    CHECK_BYTES(reply + 8, "\xFB\xFF\xFF\xFF\1\0\0\0", 8);
    CHECK_EQUAL(reply[DATA], 0xFF);
    nr_chip_close(server.chip);
}

/* Each of these starts with WRITE ENABLE, which the next client must not find carried out. */
static void check_refused(nr_server *server, const char *cause)
{
    CHECK_BYTES(reply + 8, "\1\0\0\0", 4);
    CHECK(strstr((const char *)reply + DATA, cause) != NULL);
    CONVERSE(server, HEADER(22), READ_STATUS);
    CHECK_BYTES(reply + 8, "\0\0\0\0", 4);
    CHECK_EQUAL(reply[DATA], 0);
}

TEST(serve, a_malformed_request_gets_an_error_and_does_nothing)
{
    nr_server server = open_server("F50L4G41XB");
    CONVERSE(&server, 'G', 'E', 1, 0, 21, 0, 0, 0, WRITE_ENABLE);
    check_refused(&server, "does not start with");
    CONVERSE(&server, 'N', 'R', 2, 0, 21, 0, 0, 0, WRITE_ENABLE);
    check_refused(&server, "version 2");
    CONVERSE(&server, 'N', 'R', 1, 0, 1, 0, 0x10, 0, WRITE_ENABLE);
    check_refused(&server, "1048577 bytes is past the limit");
    CONVERSE(&server, HEADER(41), WRITE_ENABLE);
    check_refused(&server, "stopped after 29 of its 49 bytes");
    CONVERSE(&server, HEADER(41), WRITE_ENABLE, OP(19, 0, 0, 0, 0));
    check_refused(&server, "operation 1 has the unknown code 19");
    CONVERSE(&server, HEADER(41), WRITE_ENABLE, OP(8, 0, 1, 0, 0));
    check_refused(&server, "operation 1 runs past");
    CONVERSE(&server, HEADER(41), WRITE_ENABLE, OP(1, 0, 0, 87, 0));
    check_refused(&server, "DESCRIBE, has an impossible number of bytes to receive");
    CONVERSE(&server, HEADER(41), WRITE_ENABLE, 8, 0, 0, 0, 0, 0, 0, 0, 1, 0, 0x10, 0, 0, 0, 0, 0,
             0, 0, 0, 0);
    check_refused(&server, "a reply of 1048577 bytes");
    converse(&server, (uint8_t[]){HEADER(41), WRITE_ENABLE}, 29, false);
    check_refused(&server, "stopped after 29");
    CHECK_EQUAL(server.refusals, 9);
    nr_chip_close(server.chip);
}

TEST(serve, a_client_can_go_on_after_a_bad_operation)
{
    nr_server server = open_server("F50L4G41XB");
    const size_t length =
        CONVERSE(&server, HEADER(20), OP(0, 0, 0, 0, 0), HEADER(43), WRITE_ENABLE, READ_STATUS);
    CHECK_EQUAL(reply[length - 1], WEL);
    CHECK_EQUAL(server.requests, 1);
    nr_chip_close(server.chip);
}

TEST(serve, any_body_is_safe)
{
    uint64_t random = 5;
    size_t carried_out = 0;
    const nr_part *part;
    FOR_EACH_PART (part) {
        nr_chip *chip = open_chip(part, "ideal", 1);
        for (size_t round = 0; round < 3000; round++) {
            uint8_t body[60] = {(uint8_t)(unit_random(&random) % 20)};
            for (size_t i = unit_random(&random) % 4; i > 0; i--) {
                body[unit_random(&random) % 10 * 2] = (uint8_t)(unit_random(&random) % 40);
            }
            size_t length = 0;
            const size_t count = 20 + body[4] - (round % 10 == 0);
            carried_out += nr_request_run(chip, body, count, reply, &length, NULL) == NR_OK;
        }
        nr_chip_close(chip);
    }
    CHECK(carried_out > 500);
}

static int connect_when_ready(const struct sockaddr_un *address)
{
    for (int attempt = 0; attempt < 3000; attempt++) {
        const int client = socket(AF_UNIX, SOCK_STREAM, 0);
        if (connect(client, (const struct sockaddr *)address, sizeof *address) == 0) {
            return client;
        }
        close(client);
        nanosleep(&(struct timespec){.tv_nsec = 10000000}, NULL);
    }
    unit_give_up("the server never listened", __FILE__, __LINE__);
}

static void ask(const struct sockaddr_un *address, const uint8_t *request, size_t count)
{
    const int client = connect_when_ready(address);
    REQUIRE(write(client, request, count) == (ssize_t)count);
    CHECK(read(client, reply, 100) >= DATA);
    close(client);
}

TEST(serve, a_socket_is_its_owners_and_keeps_the_chip_between_clients)
{
    char folder[] = "/tmp/nandrig-XXXXXX";
    REQUIRE(mkdtemp(folder) != NULL);
    struct sockaddr_un address = {.sun_family = AF_UNIX};
    snprintf(address.sun_path, sizeof address.sun_path, "%s/chip", folder);
    nr_server server = open_server("F50L4G41XB");
    for (int round = 0; round < 2; round++) {
        const pid_t child = fork();
        REQUIRE(child >= 0);
        if (child == 0) {
            umask(0);
            alarm(60);
            _exit(nr_serve_path(&server, address.sun_path, NULL));
        }
        ask(&address, (uint8_t[]){HEADER(21), WRITE_ENABLE}, 29);
        ask(&address, (uint8_t[]){HEADER(22), READ_STATUS}, 30);
        CHECK_EQUAL(reply[DATA], WEL);
        struct stat found;
        CHECK(stat(address.sun_path, &found) == 0 && (found.st_mode & 0777) == 0600);
        CHECK_EQUAL(nr_serve_path(&server, address.sun_path, NULL), NR_ERR_IO);
        /* The second round starts on the socket that this leaves behind. */
        kill(child, SIGKILL);
        waitpid(child, NULL, 0);
    }
    unlink(address.sun_path);
    rmdir(folder);
    nr_chip_close(server.chip);
}
