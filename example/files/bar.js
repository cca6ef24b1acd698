module.exports = (n) => n * 100;
