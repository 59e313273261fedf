from django.urls import path

from catalogue import api, views

urlpatterns = [
    path("authors/<str:author>/", views.by_author),
    path("v2/authors/<str:author>/", views.bound_by_author),
    path("years/<int:year>/", views.by_year),
    path("basket/", views.restore_basket),
    path("v2/basket/", views.restore_json_basket),
    path("history/", views.history),
    path("export/", views.Export.as_view()),
    path("api/covers/", api.CoverImport.as_view()),
    path("api/shelves/", api.import_shelves),
]
