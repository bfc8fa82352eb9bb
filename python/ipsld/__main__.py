"""`python -m ipsld` is the command line."""

from ipsld.cli import main

if __name__ == "__main__":
    main()
