"""The parts of `read_network`. Each format turns bytes into `links.Links`."""
