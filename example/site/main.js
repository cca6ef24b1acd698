require('static-reference')('./main.css');
const card = require('./card');

document.body.append(card('Hello'));
