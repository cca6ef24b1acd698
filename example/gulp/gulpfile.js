'use strict';
const { pipeline } = require('node:stream/promises');
const { bundle } = require('depstream/gulp');
const { src, dest } = require('gulp');

exports.default = () => pipeline(src('src/*.html'), bundle(), dest('dist'));

exports.production = () => pipeline(src('src/*.html'), bundle({ production: true, hash: true }), dest('dist'));
