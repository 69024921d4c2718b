# shellcheck shell=bash
# A copy of the source and its objects, in which one file at a time is changed. All but
# copy_source() work in the current folder.

# The objects come along with their times, so that only what a mutant touches is compiled.
copy_source() {
    mkdir -p "$1/build"
    (cd "$ROOT" && tar -c --exclude=./build --exclude=./out --exclude=./.git --format=posix .) |
        tar -x -C "$1"
    [ ! -d "$ROOT/build/obj" ] || cp -a "$ROOT/build/obj" "$ROOT/build/embedded" "$1/build/"
}

# Debug information is most of what the linker would copy, and gold is the quicker of binutils' two.
LINK_FLAGS=-Wl,--strip-debug
! command -v ld.gold >/dev/null || LINK_FLAGS+=' -fuse-ld=gold'

SANITIZERS='-fsanitize=address,undefined -fno-sanitize-recover=all'

# compile CHECK: builds what that check runs, and nothing else.
compile() {
    local goal folder=build flags=-O1
    case $1 in
    'sanitized '*) goal=sanitized/unit-tests folder=sanitized flags="-O1 $SANITIZERS" ;;
    *'&&'* | *';'*) goal='all build/unit-tests' ;;
    'nandrig '* | 'cli '*' '*) goal=build/nandrig ;;
    'unit '*) goal=build/unit-tests ;;
    *) goal=all ;;
    esac
    [ ! -e "built.${goal//[ \/]/-}" ] || return 0
    # shellcheck disable=SC2086
    MAKEFLAGS='' make -rs BUILD=$folder CFLAGS="$flags" LDFLAGS="$LINK_FLAGS" $goal \
        >compile.log 2>&1 && touch "built.${goal//[ \/]/-}"
}

# put_in FILE TEXT_FILE
put_in() {
    [ -d unchanged ] || cp -a build/obj unchanged
    mv "$1" original.txt
    cp "$2" "$1"
    chmod --reference=original.txt "$1"
    rm -f built.*
}

# take_out FILE: puts back the file and its objects with their old times, which saves compiling.
take_out() {
    local object
    while read -r object; do
        cp -p "unchanged/$object" "build/obj/$object" 2>/dev/null || rm "build/obj/$object"
    done < <(find build/obj -type f ! -path '*/.*' -newer "$1" -printf '%P\n')
    if [ -e built.sanitized-unit-tests ]; then
        grep -rlF --include='*.d' -- "${1##*/}" sanitized/obj | sed 's/d$/o/' | xargs rm -f
    fi
    mv original.txt "$1"
    find build -mindepth 1 -maxdepth 1 ! -name obj ! -name embedded -exec rm -r {} +
    [[ $1 != *.lua ]] || rm -r build/embedded
    rm -f built.*
}
