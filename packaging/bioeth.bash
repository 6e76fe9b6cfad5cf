# Bash completion for bioeth. It reads the program's own help, and falls back on file names.

_bioeth() {
    local current=${COMP_WORDS[COMP_CWORD]} verbs=() word choices
    local list_verbs='/^Subcommands:/,/^$/s/^  \([a-z][a-z-]*\).*/\1/p'
    choices=$("$1" --help | sed -n "$list_verbs")
    for word in "${COMP_WORDS[@]:1:COMP_CWORD-1}"; do
        if grep -qxF -- "$word" <<<"$choices"; then
            verbs+=("$word")
            choices=$("$1" "${verbs[@]}" --help | sed -n "$list_verbs")
        fi
    done
    if [[ $current == -* ]]; then
        choices="--home --as --json --config $("$1" "${verbs[@]}" --help | sed -n 's/^  \(-.,\)\?\(--[a-z-]*\).*/\2/p')"
    fi
    mapfile -t COMPREPLY < <(compgen -W "$choices" -- "$current" | sort -u)
}

complete -o default -F _bioeth bioeth
