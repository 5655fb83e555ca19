# Installs Node 24, unless it is there, for the check that sources this file, and names its folder in `node24`.
version=24.23.0
runtime=node-$(node --print '`${process.platform}-${process.arch}`')
node24=$PWD/.ci/cache/node/node_modules/$runtime/bin
if [[ $("$node24/node" --version 2>/dev/null) != "v$version" ]]; then
  npm install --prefix .ci/cache/node --ignore-scripts --prefer-offline --no-audit --no-fund "$runtime@$version"
fi
