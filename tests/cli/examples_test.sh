# shellcheck shell=bash
# The examples do what docs/your-code.md says of them.

test_the_linked_test_passes() {
    exits 0 "$BUILD/examples/linked_test"
    has stdout passed
}
