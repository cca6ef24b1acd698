#!/usr/bin/env node
'use strict';
require('../dist/commands/module-bundle.js');
