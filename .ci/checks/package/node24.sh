# Installs Node 24 for the check that sources this file, and names its folder in `node24`.
runtime=node-$(node --print '`${process.platform}-${process.arch}`')
npm install --prefix .ci/cache/node --ignore-scripts --prefer-offline --no-audit --no-fund "$runtime@24.23.0"
node24=$PWD/.ci/cache/node/node_modules/$runtime/bin
