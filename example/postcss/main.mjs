import './site.css';

globalThis.document.body.className = 'italic';
