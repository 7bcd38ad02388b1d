"""What scripts/plot starts."""

from crkfr.command import main

if __name__ == "__main__":
    main()
