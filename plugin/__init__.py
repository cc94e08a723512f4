"""The plug-in's C++ sources. They install with chordd, and `chordd plugin install` builds them."""
