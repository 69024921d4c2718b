/* Writing whole files, decoding text, and loading JSON. */
#include "fixtures.h"

#include <dirent.h>
#include <nandrig/internal/json_file.h>
#include <signal.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

#define BYTES(literal) literal, sizeof(literal) - 1

static size_t count_entries(const char *path)
{
    DIR *folder = opendir(path);
    REQUIRE(folder);
    size_t count = 0;
    while (readdir(folder)) {
        count++;
    }
    closedir(folder);
    return count - 2;
}

TEST(reports_files, writing_makes_folders_and_keeps_links_and_modes)
{
    REQUIRE(nr_file_write(fixture_path("a//b/file"), BYTES("old text"), NULL) == NR_OK);
    REQUIRE(chmod(fixture_path("a/b/file"), 0640) == 0);
    REQUIRE(symlink("b/file", fixture_path("a/link")) == 0);
    CHECK_EQUAL(nr_file_write(fixture_path("a/link"), BYTES("new"), NULL), NR_OK);
    CHECK_SAME_TEXT(fixture_content(fixture_path("a/b/file")), "new");
    struct stat file;
    REQUIRE(stat(fixture_path("a/b/file"), &file) == 0);
    CHECK_EQUAL(file.st_mode & 0777, 0640);
    CHECK_EQUAL(count_entries(fixture_path("a/b")), 1);
}

TEST(reports_files, a_write_that_runs_out_of_room_leaves_the_old_file)
{
    const char *path = fixture_path("full/file");
    REQUIRE(nr_file_write(path, BYTES("old"), NULL) == NR_OK);
    struct rlimit before;
    REQUIRE(getrlimit(RLIMIT_FSIZE, &before) == 0);
    void (*handler)(int) = signal(SIGXFSZ, SIG_IGN);
    REQUIRE(setrlimit(RLIMIT_FSIZE, &(struct rlimit){4, before.rlim_max}) == 0);
    nr_error error;
    const nr_status status = nr_file_write(path, BYTES("longer than four"), &error);
    setrlimit(RLIMIT_FSIZE, &before);
    signal(SIGXFSZ, handler);
    CHECK_EQUAL(status, NR_ERR_IO);
    CHECK_CONTAINS(error.message, "full/file: File too large");
    CHECK_SAME_TEXT(fixture_content(path), "old");
    CHECK_EQUAL(count_entries(fixture_path("full")), 1);
}

TEST(reports_files, writing_names_what_is_in_the_way)
{
    nr_error error;
    REQUIRE(nr_file_write(fixture_path("way/plain"), BYTES("x"), NULL) == NR_OK);
    CHECK_EQUAL(nr_file_write(fixture_path("way/plain/file"), BYTES("x"), &error), NR_ERR_IO);
    CHECK_CONTAINS(error.message, "way/plain: Not a directory");
    CHECK_EQUAL(nr_file_write(fixture_path("way"), BYTES("x"), &error), NR_ERR_IO);
    CHECK_CONTAINS(error.message, "way: it is a folder");
    REQUIRE(mkfifo(fixture_path("way/pipe"), 0600) == 0);
    CHECK_EQUAL(nr_file_write(fixture_path("way/pipe"), BYTES("x"), &error), NR_ERR_IO);
    CHECK_EQUAL(nr_file_make_folder("", &error), NR_ERR_IO);
}

TEST(reports_files, reading_stops_at_the_limit)
{
    nr_error error;
    nr_text text;
    REQUIRE(nr_file_write(fixture_path("five"), BYTES("12345"), NULL) == NR_OK);
    CHECK_EQUAL(nr_file_read_text(fixture_path("five"), 5, &text, &error), NR_OK);
    nr_text_free(&text);
    CHECK_EQUAL(nr_file_read_text(fixture_path("five"), 4, &text, &error), NR_ERR_RANGE);
    CHECK_CONTAINS(error.message, "five: larger than the limit of 4 bytes");
    CHECK_EQUAL(nr_file_read("/dev/zero", 100000, &text, &error), NR_ERR_RANGE);
    CHECK_EQUAL(nr_file_read(fixture_path("absent"), 5, &text, &error), NR_ERR_NOT_FOUND);
    CHECK_CONTAINS(error.message, "absent: No such file");
    CHECK_EQUAL(nr_file_read(fixture_path("."), 100000, &text, &error), NR_ERR_IO);
}

static void check_decoded(const char *bytes, size_t count, nr_status status, const char *expected)
{
    nr_text text;
    nr_error error = {""};
    CHECK_EQUAL(nr_file_decode_text("f", bytes, count, &text, &error), status);
    fixture_check_text(status == NR_OK ? nr_text_string(&text) : error.message, expected,
                       status == NR_OK, __FILE__, __LINE__);
    nr_text_free(&text);
}

TEST(reports_files, every_encoding_gives_the_same_text)
{
    static const char PLAIN[] = "x\né€😀\n\ny";
    static const char LITTLE[] = "\xFF\xFEx\0\r\0\n\0\xE9\0\xAC\x20\x3D\xD8\x00\xDE\n\0\n\0y\0";
    static const char BIG[] = "\xFE\xFF\0x\0\r\0\n\0\xE9\x20\xAC\xD8\x3D\xDE\x00\0\n\0\n\0y";
    check_decoded(BYTES(PLAIN), NR_OK, PLAIN);
    check_decoded(BYTES("\xEF\xBB\xBFx\r\né€😀\r\r\ny"), NR_OK, PLAIN);
    check_decoded(BYTES(LITTLE), NR_OK, PLAIN);
    check_decoded(BYTES(BIG), NR_OK, PLAIN);
    check_decoded(LITTLE + 2, sizeof LITTLE - 3, NR_OK, PLAIN);
    check_decoded(BIG + 2, sizeof BIG - 3, NR_OK, PLAIN);
    check_decoded(BYTES("25\xB0"), NR_OK, "25\xB0");
    check_decoded(BYTES(""), NR_OK, "");
}

TEST(reports_files, what_is_not_text_is_refused_with_its_line)
{
    check_decoded(BYTES("\xFF\xFEx\0\n\0y"), NR_ERR_CORRUPT, "f:2: half of a UTF-16 character");
    check_decoded(BYTES("\xFF\xFE\x3D\xD8x\0"), NR_ERR_CORRUPT, "f:1: half of a UTF-16");
    check_decoded(BYTES("\xFF\xFE\x00\xDE"), NR_ERR_CORRUPT, "f:1: half of a UTF-16");
    check_decoded(BYTES("\xFF\xFE\0\0x\0\0\0"), NR_ERR_CORRUPT, "UTF-32");
    check_decoded(BYTES("line one\r\nline two\0 and on"), NR_ERR_CORRUPT, "f:2: a NUL character");
}

static void check_json(const char *content, nr_status expected, const char *message)
{
    const char *path = fixture_path("f.json");
    REQUIRE(nr_file_write(path, content, strlen(content), NULL) == NR_OK);
    nr_error error = {""};
    json_t *root = NULL;
    nr_status status = nr_json_load(path, SIZE_MAX, &root, &error);
    if (status == NR_OK) {
        status = nr_json_check_format(path, root, "thing", 2, &error);
    }
    CHECK_EQUAL(status, expected);
    CHECK_CONTAINS(error.message, message);
    json_decref(root);
}

TEST(reports_files, json_errors_name_line_and_cause)
{
    check_json("\xEF\xBB\xBF{\"format\": \"thing\",\r\n\"version\": 2}", NR_OK, "");
    check_json("{\r\n\"a\": 1,\r\n}", NR_ERR_CORRUPT, "f.json:3:1: ");
    check_json("{\"a\": 1,\n\"a\": 2}", NR_ERR_CORRUPT, "duplicate object key");
    check_json("{\"a\": [1,", NR_ERR_CORRUPT, "cut short");
    check_json("{\"a\": \"\xB0\"}", NR_ERR_CORRUPT, "save the file as UTF-8");
    check_json("", NR_ERR_CORRUPT, "empty");
    check_json("[]", NR_ERR_CORRUPT, "expected a JSON object");
    check_json("{}", NR_ERR_CORRUPT, "\"format\": \"thing\" is missing");
    check_json("{\"format\": \"other\"}", NR_ERR_CORRUPT, "\"other\", not \"thing\"");
    check_json("{\"format\": \"thing\", \"version\": \"1\"}", NR_ERR_CORRUPT, "whole number");
    check_json("{\"format\": \"thing\", \"version\": 3}", NR_ERR_UNSUPPORTED,
               "version 3 needs a newer nandrig");
}

TEST(reports_files, json_depth_and_count_are_bounded)
{
    static char content[2000002];
    memset(content, '[', 3000);
    check_json(content, NR_ERR_CORRUPT, "depth");
    memset(content, '[', sizeof content - 1);
    check_json(content, NR_ERR_RANGE, "limit of 2000000 values");
}
