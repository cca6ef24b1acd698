import { Button, Stack, TextField, createTheme } from '@mui/material';

const form = (
  <Stack>
    <TextField label="Name" />
    <Button variant="contained">Save</Button>
  </Stack>
);
console.log(form.props.children.map((child) => typeof child.type.render).join(' '), createTheme().palette.primary.main);
