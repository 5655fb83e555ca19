# Sets `tarball` to the packed package, and packs it into `scratch` unless TARBALL names one.
tarball=${TARBALL:-$scratch/$(npm pack --ignore-scripts --silent --pack-destination "$scratch" | tail -1)}
