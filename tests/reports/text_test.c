/* Strings, escaping, shell commands and error messages. */
#include "fixtures.h"

#include <jansson.h>

static void check_escape(void (*escape)(nr_text *, const char *), const char *in, const char *out)
{
    nr_text text = {0};
    escape(&text, in);
    CHECK_SAME_TEXT(nr_text_string(&text), out);
    nr_text_free(&text);
}

TEST(reports_text, markup_stays_text)
{
    check_escape(nr_text_add_html, "<a b=\"c\" d='e'>&\n",
                 "&lt;a b=&quot;c&quot; d=&#39;e&#39;&gt;&amp;\n");
    check_escape(nr_text_add_xml, "]]>\t\n\r\x01", "]]&gt;&#9;&#10;\\x0D\\x01");
    check_escape(nr_text_add_xml, "\xEF\xBF\xBF", "\\xEF\\xBF\\xBF");
    check_escape(nr_text_add_printable, "\033[2J\x7F\xC2\x9B<é€😀", "\\x1B[2J\\x7F\\xC2\\x9B<é€😀");
}

TEST(reports_text, broken_utf8_is_spelled_out)
{
    check_escape(nr_text_add_utf8, "\xC0\xAF", "\\xC0\\xAF");
    check_escape(nr_text_add_utf8, "\xED\xA0\x80", "\\xED\\xA0\\x80");
    check_escape(nr_text_add_utf8, "\xF4\x90\x80\x80", "\\xF4\\x90\\x80\\x80");
    check_escape(nr_text_add_utf8, "a\xE2\x82", "a\\xE2\\x82");
    check_escape(nr_text_add_utf8, "\x01\xF4\x8F\xBF\xBF", "\x01\xF4\x8F\xBF\xBF");
}

TEST(reports_text, validity_agrees_with_jansson)
{
    uint64_t seed = 1;
    for (int round = 0; round < 20000; round++) {
        char bytes[5] = "";
        for (size_t i = 0; i < 2 + (size_t)round % 3; i++) {
            bytes[i] = (char)(0x80 | (unit_random(&seed) & (i == 0 ? 0x7F : 0x3F)));
        }
        nr_text text = {0};
        nr_text_add_utf8(&text, bytes);
        json_t *before = json_string(bytes);
        json_t *after = json_string(text.bytes);
        REQUIRE(after && (before != NULL) == (strcmp(text.bytes, bytes) == 0));
        json_decref(before);
        json_decref(after);
        nr_text_free(&text);
    }
}

TEST(reports_text, a_failure_sticks)
{
    nr_text text = {0};
    nr_text_add(&text, "kept");
    nr_text_add_bytes(&text, "", SIZE_MAX);
    nr_text_printf(&text, "%s", "lost");
    CHECK(text.failed);
    CHECK_SAME_TEXT(nr_text_string(&text), "kept");
    CHECK_EQUAL(nr_file_write_text(fixture_path("never"), &text, NULL), NR_ERR_MEMORY);
    nr_text_free(&text);
}

TEST(reports_text, commands_quote_only_what_needs_it)
{
    nr_text command = {0};
    nr_command_word(&command, "build/nandrig");
    nr_command_path(&command, "-my file.lua");
    nr_command_option(&command, "--seed", "%d", 7);
    nr_command_option(&command, "--case", "%s", "it's");
    nr_command_word(&command, "");
    CHECK_SAME_TEXT(command.bytes, "build/nandrig ./'-my file.lua' --seed 7 --case 'it'\\''s' ''");
    nr_text_free(&command);
}

TEST(reports_text, a_shell_gives_every_byte_back)
{
    nr_text command = {0};
    nr_text expected = {0};
    nr_text_add(&command, "printf '[%s]'");
    for (int byte = 1; byte < 256; byte++) {
        const char word[] = {(char)byte, 'x', (char)byte, '\0'};
        nr_command_word(&command, word);
        nr_command_word(&command, word + 2);
        nr_text_printf(&expected, "[%s][%s]", word, word + 2);
    }
    nr_text_add(&command, " >");
    nr_command_path(&command, fixture_path("echoed"));
    CHECK_EQUAL(system(command.bytes), 0);
    CHECK_SAME_TEXT(fixture_content(fixture_path("echoed")), expected.bytes);
    nr_text_free(&command);
    nr_text_free(&expected);
}

TEST(reports_text, errors_can_be_wrapped_and_keep_their_cause)
{
    nr_error error;
    CHECK_EQUAL(nr_error_set(NULL, NR_ERR_IO, "unused"), NR_ERR_IO);
    CHECK_EQUAL(nr_error_set(&error, NR_ERR_FULL, "disk %s", "full"), NR_ERR_FULL);
    nr_error_set(&error, NR_ERR_IO, "saving: %s", error.message);
    CHECK_SAME_TEXT(error.message, "saving: disk full");
    nr_error_set(&error, NR_ERR_IO, "start%5000s: %s", "path", error.message);
    CHECK_CONTAINS(error.message, "start ");
    CHECK_CONTAINS(error.message, "path: saving: disk full");
}
