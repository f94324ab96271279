from dogbone.attachments import views
from dogbone.ui.pages import page

urlpatterns = [
    page("series/<int:pk>/attach/", views.attach_page, "attach"),
    page("projects/<int:pk>/attachments/", views.project_attachments, "project_attachments"),
    page("attachments/<int:pk>/", views.attachment_file, "attachment"),
    page("attachments/<int:pk>.jpg", views.attachment_picture, "attachment_picture"),
    page("attachments/<int:pk>/remove/", views.remove_attachment, "remove_attachment"),
]
