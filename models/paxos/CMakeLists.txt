ghostlock_example(paxos main.c acceptor.c proposer.c network.c disk.c)
