import { Check, Trash2 } from 'lucide-react';
import { renderToStaticMarkup } from 'react-dom/server';

console.log(
  renderToStaticMarkup(
    <p>
      <Check size={16} />
      <Trash2 />
    </p>,
  ),
);
