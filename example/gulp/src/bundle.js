require('static-reference')('./main.css');
const button = require('./button');

console.log(button('Save'));
