from tests.site.routes.form import PUBLIC, Route

ROUTES = [Route("operations:healthz", PUBLIC)]
