require('static-reference')('./button.css');

module.exports = (label) => `[${label}]`;
