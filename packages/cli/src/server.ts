export const TOKEN_HELP = ", with the token in SUNSHIFT_TOKEN";
export const SERVER_HELP = `the deployment's URL${TOKEN_HELP}`;
