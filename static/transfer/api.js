/** Draws the API's description with Swagger UI, which the page has loaded from this server. */

const domNode = document.getElementById("api");

Reflect.get(
  window,
  "SwaggerUIBundle",
)({
  domNode,
  url: domNode?.dataset.schema,
  // It would otherwise send the schema's address to a validator on another host.
  validatorUrl: null,
  defaultModelsExpandDepth: -1,
});
