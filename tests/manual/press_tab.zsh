# press_tab.zsh SHELL SET-UP LINE: prints the words that LINE has become after Tab, in that shell.
zmodload zsh/zpty
zpty shell "TERM=dumb $1"
zpty -w shell "$2; hornlift() { printf '%s%s\n' 'words' \": \$* :end\"; }; printf '%s%s\n' set up"
zpty -r shell screen '*setup*'
zpty -w shell "$3"$'\t'
zpty -r shell screen '*words: * :end*'
zpty -d shell
print -r -- ${screen##*words: }
