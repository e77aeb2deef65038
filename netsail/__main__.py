from netsail.cli import main

main()
