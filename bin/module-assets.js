#!/usr/bin/env node
'use strict';
require('../dist/commands/module-assets.js');
