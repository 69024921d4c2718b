#include "gate/runs.h"

#include "fuzz/folder.h"
#include "shards/shard_file.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

static bool is_divisible(const nr_gate_run *run)
{
    static const char *const whole[] = {"soak", "cut", "time"};
    for (size_t i = 0; i < sizeof whole / sizeof whole[0]; i++) {
        const json_t *value = json_object_get(run->flags, whole[i]);
        if (value != NULL && !json_is_false(value)) {
            return false;
        }
    }
    return (nr_command_find(run->command)->shared_flags & NR_FLAG_SHARD) != 0;
}

/* Each part of a split run repeats its set-up, so a step with runs enough deals them out whole. */
bool nr_gate_run_share(const nr_gate *gate, size_t index, nr_shard shard, nr_shard *share)
{
    const nr_gate_run *run = &gate->runs[index];
    const bool is_split = run->runs_of_step < shard.count && is_divisible(run);
    *share = is_split ? shard : (nr_shard){0};
    return shard.count == 0 || is_split || index % shard.count + 1 == shard.number;
}

bool nr_gate_run_seal(json_t *seals, const char *folder, const nr_gate_run *run, nr_shard share)
{
    const nr_path name =
        nr_path_of("%s/%s", run->name, share.count > 0 ? NR_SHARD_FILE : "result.json");
    return nr_shard_note_checksum(seals, name.text, nr_path_of("%s/%s", folder, name.text).text);
}

static nr_exit run_command(const nr_options *gate_options, const nr_gate_run *run,
                           const json_t *words, const char *folder, nr_shard share)
{
    nr_options options;
    nr_error error;
    const nr_status parsed = nr_options_parse_list(
        gate_options->program, nr_command_find(run->command), words, &options, &error);
    options.out = folder;
    options.jobs = gate_options->jobs;
    options.shard = share;
    const nr_exit status =
        parsed == NR_OK ? options.command->run(&options) : nr_refuse(parsed, &error);
    nr_options_free(&options);
    return status;
}

/* Its summary would bury the gate's, and its report holds all that the summary does. */
static bool prepare_child(pid_t parent)
{
    prctl(PR_SET_PDEATHSIG, SIGTERM);
    const int nothing = open("/dev/null", O_RDWR | O_CLOEXEC);
    return getppid() == parent && nothing >= 0 && dup2(nothing, STDOUT_FILENO) >= 0 &&
           dup2(nothing, STDIN_FILENO) >= 0;
}

static nr_exit wait_for(pid_t child, nr_error *error)
{
    int status = 0;
    while (waitpid(child, &status, 0) < 0) {
        if (errno != EINTR) {
            nr_error_set(error, NR_ERR_IO, "cannot wait for its process: %s", strerror(errno));
            return NR_EXIT_BROKEN;
        }
    }
    if (WIFSIGNALED(status)) {
        nr_error_set(error, NR_ERR_INTERNAL, "its process ended with signal %d (%s)",
                     WTERMSIG(status), strsignal(WTERMSIG(status)));
        return NR_EXIT_BROKEN;
    }
    const int code = WEXITSTATUS(status);
    nr_error_set(error, NR_ERR_INTERNAL, "it %s, with exit status %d; the gate's stderr says why",
                 code == NR_EXIT_USAGE ? "refused its input" : "could not finish", code);
    return code <= NR_EXIT_BROKEN ? (nr_exit)code : NR_EXIT_BROKEN;
}

static nr_exit run_child(const nr_options *options, const nr_gate_run *run, const json_t *words,
                         const char *folder, nr_shard share, nr_error *error)
{
    /* If SIGCHLD was inherited as ignored, no status could be had. */
    signal(SIGCHLD, SIG_DFL);
    fflush(NULL);
    const pid_t parent = getpid();
    const pid_t child = fork();
    if (child == 0) {
        exit(prepare_child(parent) ? (int)run_command(options, run, words, folder, share)
                                   : NR_EXIT_BROKEN);
    }
    if (child < 0) {
        nr_error_set(error, NR_ERR_IO, "cannot start its process: %s", strerror(errno));
        return NR_EXIT_BROKEN;
    }
    return wait_for(child, error);
}

/* A sanitizer exits with the status of a finding, and a target may call exit(0). */
static nr_exit read_result(const char *folder, nr_exit status, nr_result **found, nr_error *error)
{
    nr_text path = {0};
    nr_text_printf(&path, "%s/result.json", folder);
    const nr_status read = nr_result_read(nr_text_string(&path), found, error);
    nr_text_free(&path);
    if (read != NR_OK) {
        return NR_EXIT_BROKEN;
    }
    if (nr_result_verdict(*found).passed != (status == NR_EXIT_PASSED)) {
        nr_error_set(error, NR_ERR_INTERNAL, "its exit status, %d, contradicts its report", status);
        nr_result_free(*found);
        *found = NULL;
        return NR_EXIT_BROKEN;
    }
    return status;
}

nr_exit nr_gate_run_execute(const nr_options *options, const nr_gate_run *run, const json_t *words,
                            nr_shard share, nr_result **found, nr_error *error)
{
    *found = NULL;
    nr_text folder = {0};
    nr_text_printf(&folder, "%s/%s", options->out, run->name);
    nr_exit status = NR_EXIT_BROKEN;
    if (folder.failed) {
        nr_error_set(error, NR_ERR_MEMORY, "out of memory");
    } else if (nr_remove_reports(folder.bytes, error) == NR_OK) {
        status = run_child(options, run, words, folder.bytes, share, error);
    }
    if (status == NR_EXIT_PASSED || status == NR_EXIT_FINDINGS) {
        status = read_result(folder.bytes, status, found, error);
    }
    nr_text_free(&folder);
    return status;
}
