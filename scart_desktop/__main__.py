"""`python -m scart_desktop` is `scart`."""

from scart_desktop.commands import main
from vocab.workers import freeze_support

if __name__ == "__main__":
    freeze_support()
    main()
