<script setup>
defineProps(['name']);
</script>

<template>
  <p>Hello, {{ name }}</p>
</template>
