---- MODULE Private ----
LOCAL INSTANCE Naturals
LOCAL Secret == 6
Public == Secret + 1
====
