#!/usr/bin/env node
'use strict';
require('../dist/commands/browser-bundle-deps.js');
