export const printEntities = [];
