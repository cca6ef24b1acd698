const bar = require('./bar');

module.exports = (n) => n * 111 + bar(n);
