"""The `asrnorm` command. It imports the rest late, so that --help is quick."""

import codecs
import gc
import io
import os
import sys
from collections.abc import Sequence

from asrnorm.errors import InputError

_INTERRUPTED = 130
_IN_ASCII = {"–": "-", "†": "+", "‡": "#", "↓": "v", "↑": "^", "α": "a"}  # as wide, so that columns stay aligned
_HELP = """\
asrnorm: train a recogniser, normalize its test speakers, and compare the methods.

  asrnorm [KEY=VALUE ...]          run, and print the word error rates
  asrnorm -m KEY=A,B ...           run every combination, each in a folder under `out`
  asrnorm report FOLDER ...        merge finished runs into one table and one page
  asrnorm check [KEY=VALUE ...]    describe a corpus and list its problems
  asrnorm measure FILE ...         print pitch, formants and subglottal resonances
  asrnorm warps PATH ...           find warp factors from audio alone, with no run or text
  asrnorm estimate RUN FILE ...    find the warps and the words of new recordings
  asrnorm export RUN [FORMAT ...]  write warped features, warps, words and audio
  asrnorm --cfg job [KEY=VALUE]    print every setting, and run nothing
  asrnorm --version

Choices
{choices}

Often set
  corpus.root=PATH     the corpus's folder or manifest; a free corpus is otherwise downloaded
  corpus.test.age=...  select speakers: train, dev or test by group, gender, age or speakers
  enroll.words=N       how many words of a speaker an estimator may hear (default: all)
  out=PATH  cache=PATH  jobs=N  seed=N

Examples
  asrnorm corpus=hillenbrand 'methods=[none,ls-ml,ms-sg2]' out=runs/vowels
  asrnorm experiment=wang2009 corpus=speechocean-digits
  asrnorm -m features=mfcc,plp enroll.words=1,4,7
"""


def main(arguments: Sequence[str] | None = None) -> int:
    """The exit status: 0 for success, and 2 for a mistake in the input or the settings."""
    _spare_narrow_encodings()
    try:
        _dispatch(list(sys.argv[1:] if arguments is None else arguments))
    except InputError as error:
        print(f"asrnorm: {error}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        print("asrnorm: interrupted.", file=sys.stderr)
        return _INTERRUPTED
    return 0


def command() -> None:
    """`main` as a process. After Ctrl-C it does not wait for the threads that are still at work."""
    # Our own threads share the work. Those that BLAS starts on import would only spin, for tenths of a second.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    if (status := main()) == _INTERRUPTED:
        sys.stdout.flush()
        os._exit(status)
    gc.freeze()  # or else the interpreter searches all its objects for garbage before it ends
    sys.exit(status)


def _spare_narrow_encodings() -> None:
    """Tables, words and paths may have characters that the terminal's encoding lacks."""

    def spelt(error: UnicodeError) -> tuple[str | bytes, int]:
        assert isinstance(error, UnicodeEncodeError)
        character = error.object[error.start]
        if "\udc80" <= character <= "\udcff":  # a byte of a path that could not be decoded
            return os.fsencode(character), error.start + 1
        return _IN_ASCII.get(character, ascii(character)[1:-1]), error.start + 1

    if isinstance(sys.stdout, io.TextIOWrapper):
        codecs.register_error("asrnorm", spelt)
        sys.stdout.reconfigure(errors="asrnorm")


def _dispatch(arguments: list[str]) -> None:
    if arguments[:1] == ["measure"]:
        from asrnorm.cli.measure import measure

        measure(arguments[1:])
    elif arguments[:1] == ["report"]:
        from asrnorm.cli.report import report

        report(arguments[1:])
    elif arguments[:1] == ["estimate"]:
        from asrnorm.cli.estimate import estimate

        estimate(arguments[1:])
    elif arguments[:1] == ["warps"]:
        from asrnorm.cli.warps import warps

        warps(arguments[1:])
    elif arguments[:1] == ["export"]:
        from asrnorm.cli.export import export

        export(arguments[1:])
    elif "--help" in arguments or "-h" in arguments:
        print(_HELP.format(choices=_choices()), end="")
    elif "--version" in arguments:
        from importlib.metadata import version

        print(f"asrnorm {version('asrnorm')}")
    elif arguments[:1] == ["check"]:
        from asrnorm.cli.check import check
        from asrnorm.config.launch import launch

        launch(check, arguments[1:])
    else:
        # Modules are no garbage, but the collector would search them again and again, for tenths of a second.
        first = "asrnorm.cli.run" not in sys.modules
        gc.disable()
        from asrnorm.cli.run import run

        if first:
            gc.freeze()
        gc.enable()
        run(arguments)


def _choices() -> str:
    from importlib.resources import files
    from textwrap import fill

    lines = []
    for group in ("corpus", "methods", "features", "model", "experiment"):
        names = sorted(file.name.removesuffix(".yaml") for file in (files("asrnorm.configs") / group).iterdir())
        lines.append(
            fill(
                " ".join(names),
                80,
                initial_indent=f"  {group + '=':13}",
                subsequent_indent=" " * 15,
                break_on_hyphens=False,
            )
        )
    return "\n".join(lines)
