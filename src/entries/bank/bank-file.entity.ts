export const bankEntities = [];
