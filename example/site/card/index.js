require('static-reference')('./card.css');

module.exports = (text) => Object.assign(document.createElement('p'), { className: 'card', textContent: text });
